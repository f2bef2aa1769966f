#pragma once

#include "input/probe.h"
#include "input/readers/compatibility.h"

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/mpi.h>

#include <optional>

namespace dealii_raycast::testing
{
/// Draws a field with a grey ramp, on a flat mesh or a slice within [-1.2, 1.2]^2, and compares
/// one pixel of each cell with what it should show.
template <int dim>
class PictureCheck
{
public:
  using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;

  /// The value at a point of the unit cell, or nothing where the background shows.
  using Expected = std::function<std::optional<double>(const Cell &, const dealii::Point<dim> &)>;

  static constexpr double tolerance = 1e-4;

  /// The ramp runs from -@p bound to @p bound.
  PictureCheck(RaycastOut<dim> &out, const std::string &field, double bound)
      : out(out), bound(bound)
  {
    RenderView view;
    view.width = view.height = size;
    view.camera = Camera::orthographic({0, 0, 5}, {0, 0, 0}, dealii::Point<3>(0, 1, 0), 2 * half);
    view.background = Color{background, 0, 0};
    view.tolerance = tolerance;
    const TransferFunction ramp(
        std::vector<TransferFunction::Knot>{{-bound, {0, 0, 0}, 0}, {bound, {1, 1, 1}, 0}});
    if (dim == 2)
      view.add(Surface(field, ramp));
    else
      view.add(Slice(field, {0, 0, slice_height}, dealii::Point<3>(0, 0, 1), ramp));
    out.clear_views();
    out.add_view(view);
  }

  /// The largest error of the last picture, on the ramp's scale of 0 to 1. Collective.
  double error(const dealii::Triangulation<dim> &mesh,
               const std::function<const dealii::Mapping<dim> &(const Cell &)> &mapping_of,
               const Expected &expected) const
  {
    const MPI_Comm communicator = detail::communicator_of(mesh);
    RenderedImage image = out.get_image();
    image.width = size;
    image.rgba.resize(std::size_t(4) * size * size);
    MPI_Bcast(image.rgba.data(), int(image.rgba.size()), MPI_FLOAT, 0, communicator);

    double largest = 0;
    int n_compared = 0;
    for (const Cell &cell : mesh.active_cell_iterators())
      if (const auto hit =
              cell->is_locally_owned() ? pixel_in(cell, mapping_of(cell)) : std::nullopt)
      {
        const Color color = image.color(hit->column, hit->row);
        const std::optional<double> value = expected(cell, hit->at);
        const double grey = value ? 0.5 + 0.5 * *value / bound : 0;
        EXPECT_TRUE(!value || (0 < grey && grey < 1)) << "the ramp is too short for " << *value;
        largest = worse(largest, std::abs(color.r - (value ? grey : background)));
        largest = worse(largest, std::abs(color.g - grey));
        ++n_compared;
      }
    EXPECT_GE(dealii::Utilities::MPI::sum(n_compared, communicator), 8);
    return dealii::Utilities::MPI::max(largest, communicator);
  }

private:
  static constexpr unsigned int size = 64;
  static constexpr double half = 1.2, pixel = 2 * half / size, slice_height = 0.13,
                          background = 0.7;

  struct Hit
  {
    unsigned int column, row;
    dealii::Point<dim> at;
  };

  /// Inverts the mapping by Newton's method, since not all of deal.II's mappings can.
  static std::optional<Hit> pixel_in(const Cell &cell, const dealii::Mapping<dim> &mapping)
  {
    Hit hit{0, 0, scattered_points<dim>(2)[1]};
    dealii::Point<dim> target = mapping.transform_unit_to_real_cell(cell, hit.at);
    hit.column = static_cast<unsigned int>((half + target[0]) / pixel);
    hit.row = static_cast<unsigned int>((half - target[1]) / pixel);
    target[0] = (hit.column + 0.5) * pixel - half;
    target[1] = half - (hit.row + 0.5) * pixel;
    if (dim == 3)
      target[dim - 1] = slice_height;
    for (int step = 0; step < 5; ++step)
    {
      const dealii::Point<dim> x = mapping.transform_unit_to_real_cell(cell, hit.at);
      dealii::Tensor<2, dim> columns;
      for (unsigned int d = 0; d < dim; ++d)
        columns[d] = 1e6 * (mapping.transform_unit_to_real_cell(
                                cell, hit.at + 1e-6 * dealii::Point<dim>::unit_vector(d)) -
                            x);
      hit.at += invert(transpose(columns)) * (target - x);
      if (!dealii::GeometryInfo<dim>::is_inside_unit_cell(hit.at, -1e-3))
        return std::nullopt;
    }
    return hit;
  }

  RaycastOut<dim> &out;
  double bound;
};

/// deal.II's own evaluation at one point of a cell.
template <int dim>
class PointValues
{
public:
  PointValues(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
              const typename PictureCheck<dim>::Cell &cell, const dealii::Point<dim> &at)
      : dof_cell(&cell->get_triangulation(), cell->level(), cell->index(), &dof_handler),
        fe_values(mapping, dof_cell->get_fe(), dealii::Quadrature<dim>(at),
                  dealii::update_values | dealii::update_quadrature_points)
  {
    fe_values.reinit(dof_cell);
  }

  dealii::Vector<double> of(const dealii::Vector<double> &vector) const
  {
    std::vector<dealii::Vector<double>> values(
        1, dealii::Vector<double>(dof_cell->get_fe().n_components()));
    fe_values.get_function_values(vector, values);
    return values[0];
  }

private:
  typename dealii::DoFHandler<dim>::active_cell_iterator dof_cell;
  dealii::FEValues<dim> fe_values;
};
} // namespace dealii_raycast::testing
