#include "support/cell_samples.h"

#include <numeric>

namespace dealii_raycast::testing
{
namespace
{
constexpr Vec probe{0.137, 0.719, 0.383};

std::vector<Vec> places(unsigned int dim, unsigned int degree)
{
  std::vector<Vec> all = reference::interpolation_nodes(dim, degree);
  all.push_back(probe);
  return all;
}

double magnitude(double value)
{
  return std::abs(value);
}
double magnitude(const Vec &value)
{
  return norm(value);
}

class Reader
{
public:
  Reader(const Problem &problem, const double *numbers) : at(numbers), problem(problem) {}

  reference::Cell cell()
  {
    reference::Cell result;
    result.level = static_cast<unsigned int>(*at++);
    for (unsigned int v = 0; v < 1U << problem.dim; ++v)
    {
      read(result.corners[v]);
      read(result.parent_corners[v]);
    }
    for (unsigned int f = 0; f < 2 * problem.dim; ++f)
      if (const double id = *at++; id >= 0)
        result.boundary_ids[f] = static_cast<unsigned int>(id);
    result.geometry = polynomial<Vec>(problem.mapping_degree);
    result.fields.resize(problem.fields.size() + (problem.displacement ? problem.spacedim : 0));
    for (auto &field : result.fields)
      field = polynomial<double>(problem.element_degree);
    return result;
  }

  const double *at;

private:
  void read(double &value) { value = *at++; }
  void read(Vec &value)
  {
    value = {at[0], at[1], at[2]};
    at += 3;
  }

  template <typename T>
  reference::Polynomial<T> polynomial(unsigned int degree)
  {
    std::vector<T> values(std::lround(std::pow(degree + 1, problem.dim)));
    double scale = 0;
    for (T &value : values)
    {
      read(value);
      scale = std::max(scale, magnitude(value));
    }
    auto result = reference::Polynomial<T>::through(problem.dim, degree, std::move(values));
    T expected{};
    read(expected);
    if (magnitude(result.value(probe) - expected) > 1e-10 * scale)
      throw std::logic_error("The reference's polynomial is not the one that deal.II evaluates.");
    return result;
  }

  const Problem &problem;
};
} // namespace

Vec CellPart::point(const Vec &place) const
{
  Vec sum;
  for (unsigned int c = 0; c < 8; ++c)
    sum = sum + (c & 1 ? place.x : 1 - place.x) * (c & 2 ? place.y : 1 - place.y) *
                    (c & 4 ? place.z : 1 - place.z) * corners[c];
  return sum;
}

std::vector<CellPart> parts_of(const Problem &problem)
{
  // The directions within the simplex. Any other runs along the cell.
  const bool is_wedge = problem.cells == Problem::Cells::wedges;
  const unsigned int n = problem.cells == Problem::Cells::cubes ? 0 : is_wedge ? 2 : problem.dim;
  const std::array<Vec, 4> vertices = {Vec{0, 0, 0}, Vec{1, 0, 0}, Vec{0, 1, 0}, Vec{0, 0, 1}};

  std::vector<CellPart> parts(n + 1);
  for (unsigned int tip = 0; tip <= n; ++tip)
  {
    // These orders keep the handedness.
    const auto other = [&](unsigned int d) { return n == 3 ? tip ^ (d + 1) : (tip + d + 1) % 3; };
    for (unsigned int c = 0; c < 8; ++c)
    {
      Vec sum = vertices[tip];
      double count = 1;
      for (unsigned int d = 0; d < n; ++d)
        if (c >> d & 1)
        {
          sum = sum + vertices[other(d)];
          ++count;
        }
      parts[tip].corners[c] = (1 / count) * sum;
      for (unsigned int d = n; d < problem.dim; ++d)
        parts[tip].corners[c][d] = c >> d & 1;
    }

    for (unsigned int face = 0; face < 2 * problem.dim; ++face)
      for (unsigned int v = 0; v < (n == 0 ? 1U << problem.dim : is_wedge ? 6 : n + 1); ++v)
      {
        const unsigned int d = face / 2, side = face % 2;
        if (n == 0  ? (v >> d & 1) == side
            : d < n ? side == 0 && v % (n + 1) != other(d)
                    : v / 3 == side)
          parts[tip].faces[face].insert(v);
      }
  }
  return parts;
}

std::vector<Vec> CellSamples::geometry_places() const
{
  return places(problem.dim, problem.mapping_degree);
}

std::vector<Vec> CellSamples::field_places() const
{
  return places(problem.dim, problem.element_degree);
}

std::vector<reference::Cell> CellSamples::gather(MPI_Comm communicator) const
{
  int n_ranks = 0;
  MPI_Comm_size(communicator, &n_ranks);
  const int count = static_cast<int>(numbers.size());
  std::vector<int> counts(n_ranks), offsets(n_ranks + 1);
  MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, communicator);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  std::vector<double> all(offsets.back());
  MPI_Gatherv(numbers.data(), count, MPI_DOUBLE, all.data(), counts.data(), offsets.data(),
              MPI_DOUBLE, 0, communicator);

  std::vector<reference::Cell> cells;
  for (Reader reader(problem, all.data()); reader.at != all.data() + all.size();)
    cells.push_back(reader.cell());
  return cells;
}
} // namespace dealii_raycast::testing
