#pragma once

#include "input/input.h"
#include "input/readers/reference_cells.h"
#include "input/task_pool.h"

#include <dealii_raycast/raycast_input.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

#include <exception>
#include <numeric>
#include <random>
#include <sstream>

namespace dealii_raycast::testing
{
using detail::Element;
using detail::Vec3;

/// The larger of two errors. One that is not a number counts as infinite.
inline double worse(double so_far, double error)
{
  return std::isnan(error) ? detail::infinity : std::max(so_far, error);
}

/// A Bernstein polynomial by its definition. @p coefficient takes the lexicographic index.
template <int dim, typename Coefficient>
auto bernstein_sum(unsigned int degree, const dealii::Point<dim> &at,
                   const Coefficient &coefficient)
{
  std::array<std::array<double, detail::max_degree + 1>, dim> basis{};
  for (unsigned int d = 0; d < dim; ++d)
  {
    double binomial = 1;
    for (unsigned int i = 0; i <= degree; binomial = binomial * (degree - i) / (i + 1), ++i)
      basis[d][i] = binomial * std::pow(at[d], i) * std::pow(1 - at[d], degree - i);
  }
  const auto first = coefficient(0);
  auto sum = 0.0 * first;
  for (std::size_t index = 0; index < detail::n_coefficients(dim, degree); ++index)
  {
    double weight = 1;
    for (std::size_t d = 0, rest = index; d < dim; ++d, rest /= degree + 1)
      weight *= basis[d][rest % (degree + 1)];
    sum += weight * (coefficient(index) - first);
  }
  return first + sum;
}

template <int dim>
Vec3 position(const Element &element, const dealii::Point<dim> &at)
{
  if (!element.is_affine())
    return bernstein_sum(element.geometry_degree(), at,
                         [&](std::size_t i) { return element.point(i); });
  Vec3 x;
  for (unsigned int d = 0; d < dim; ++d)
    x += at[d] * element.point(d + 1);
  return element.point(0) + x;
}

template <int dim>
double value(const Element &element, unsigned int slot, const dealii::Point<dim> &at)
{
  const detail::FieldNet net = element.field(slot);
  return bernstein_sum(net.degree, at, [&](std::size_t i) { return net.coefficients[i]; });
}

/// Points of the unit cell that no symmetry maps onto each other.
template <int dim>
std::vector<dealii::Point<dim>> scattered_points(unsigned int n = 3)
{
  std::mt19937 random(7);
  std::vector<dealii::Point<dim>> points(n);
  for (dealii::Point<dim> &point : points)
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = std::uniform_real_distribution(0.02, 0.98)(random);
  return points;
}

/// Entries in [-1, 1] that differ from one index to the next.
inline dealii::Vector<double> rough_vector(std::size_t size, double phase = 0)
{
  dealii::Vector<double> vector(size);
  for (std::size_t i = 0; i < size; ++i)
    vector[i] = std::sin(1.7 * i + 0.01 * i * i + phase);
  return vector;
}

/// Runs the input stage alone, and keeps the elements of all owned cells.
template <int dim, int spacedim = dim>
class Probe : public RaycastInput<dim, spacedim>
{
public:
  using RaycastInput<dim, spacedim>::input;
  using Cell = typename dealii::Triangulation<dim, spacedim>::active_cell_iterator;

  void extract(const std::vector<std::string> &fields = {},
               const dealii::Mapping<dim, spacedim> *mapping = nullptr)
  {
    run(fields, mapping);
  }

  template <typename Mappings>
  void run(const std::vector<std::string> &fields, const Mappings &mappings)
  {
    if (input().catalogue().cell_data.empty())
      this->add_cell_data("address",
                          [this](const Cell &cell)
                          {
                            mesh = &cell->get_triangulation();
                            return std::vector<double>{1.0 * cell->level(), 1.0 * cell->index()};
                          });
    const detail::TrapsOff traps_off;
    team = input().make_team();
    source = input().make_source(mappings, {fields, {"address"}}, team, tasks);
    std::vector<std::uint32_t> drawn;
    const auto &boxes = source->boxes({});
    for (std::uint32_t i = 0; i < boxes.size(); ++i)
      if (!boxes[i].empty())
        drawn.push_back(i);
    elements = source->extract(drawn);
  }

  Cell cell(std::size_t i) const
  {
    const auto address = elements[i].cell_data(0);
    return Cell(mesh, int(address[0]), int(address[1]));
  }

  detail::TaskPool tasks;
  detail::Team team;
  std::unique_ptr<detail::InputCells> source;
  detail::ElementSet elements;

private:
  const dealii::Triangulation<dim, spacedim> *mesh = nullptr;
};

/// The largest distance of the elements from their mapped cells.
template <int dim, int spacedim>
double shape_error(const Probe<dim, spacedim> &probe, const dealii::Mapping<dim, spacedim> &mapping)
{
  double error = 0;
  for (std::size_t i = 0; i < probe.elements.size(); ++i)
    for (const dealii::Point<dim> &at : scattered_points<dim>(2))
    {
      const double distance =
          norm(position(probe.elements[i], at) -
               detail::from_point(mapping.transform_unit_to_real_cell(probe.cell(i), at)));
      error = worse(error, distance);
    }
  return error;
}

/// The largest difference between the slots and the components, in turn, that FEValues finds.
template <int dim, int spacedim>
double field_error(const Probe<dim, spacedim> &probe, const dealii::Mapping<dim, spacedim> &mapping,
                   const dealii::DoFHandler<dim, spacedim> &dof_handler,
                   const dealii::Vector<double> &vector)
{
  const dealii::Quadrature<dim> points(scattered_points<dim>());
  const auto &fe = dof_handler.get_fe();
  dealii::FEValues<dim, spacedim> fe_values(mapping, fe, points, dealii::update_values);
  std::vector<dealii::Vector<double>> expected(points.size(),
                                               dealii::Vector<double>(fe.n_components()));
  double error = 0;
  for (std::size_t i = 0; i < probe.elements.size(); ++i)
  {
    fe_values.reinit(
        typename dealii::DoFHandler<dim, spacedim>::cell_iterator(*probe.cell(i), &dof_handler));
    fe_values.get_function_values(vector, expected);
    for (unsigned int q = 0; q < points.size(); ++q)
      for (unsigned int c = 0; c < fe.n_components(); ++c)
      {
        const double gap = std::abs(value(probe.elements[i], c, points.point(q)) - expected[q][c]);
        error = worse(error, gap);
      }
  }
  return error;
}

/// The distance of @p x from a face of a shape, by the Gauss-Newton method.
template <int dim, typename Shape>
double distance_from_face(const Vec3 &x, const Shape &shape, unsigned int face)
{
  const unsigned int u = (face / 2 + 1) % dim, v = (face / 2 + 2) % dim;
  dealii::Point<dim> at;
  at[u] = at[v] = 0.5;
  at[face / 2] = face % 2;
  Vec3 miss = x - shape(at);
  for (int step = 0; step < 10 && norm(miss) > 1e-14; ++step)
  {
    const auto tangent = [&](unsigned int d)
    { return 1e7 * (shape(at + 1e-7 * dealii::Point<dim>::unit_vector(d)) - (x - miss)); };
    const Vec3 a = tangent(u), b = dim == 3 ? tangent(v) : Vec3{};
    const double aa = dot(a, a), ab = dot(a, b), bb = dim == 3 ? dot(b, b) : 1;
    at[u] += (bb * dot(a, miss) - ab * dot(b, miss)) / (aa * bb - ab * ab);
    at[v] += (aa * dot(b, miss) - ab * dot(a, miss)) / (aa * bb - ab * ab);
    miss = x - shape(at);
  }
  return norm(miss);
}

/// The widest gap or overlap between the owned cells and their neighbours of the same size or
/// larger. @p shape_of gives a cell's map from the unit cell.
template <int dim, int spacedim, typename ShapeOf>
double widest_gap(const dealii::Triangulation<dim, spacedim> &mesh, const ShapeOf &shape_of)
{
  double gap = 0;
  for (const auto &cell : mesh.active_cell_iterators())
    for (unsigned int f = 0; cell->is_locally_owned() && f < 2 * dim; ++f)
    {
      if (cell->at_boundary(f) || cell->face(f)->has_children())
        continue;
      auto neighbor = cell->neighbor(f);
      const unsigned int back = cell->neighbor_face_no(f);
      if (neighbor
              ->has_children()) // Then they were cut along the face, and we are their neighbour.
        continue;
      dealii::Point<dim> at = scattered_points<dim>(1)[0];
      at[f / 2] = f % 2;
      const double distance = distance_from_face<dim>(shape_of(cell)(at), shape_of(neighbor), back);
      gap = worse(gap, distance);
    }
  return gap;
}

/// Passes if @p call throws an exception whose text has @p part, however its lines are broken.
inline ::testing::AssertionResult refuses(const std::function<void()> &call,
                                          const std::string &part)
{
  try
  {
    call();
  }
  catch (const std::exception &error)
  {
    std::istringstream words(error.what());
    std::string text;
    for (std::string word; words >> word;)
      text += word + ' ';
    if (text.find(part) != std::string::npos)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "it says: " << text;
  }
  return ::testing::AssertionFailure() << "it does not throw";
}
} // namespace dealii_raycast::testing
