#pragma once

#include "support/problem.h"
#include "support/reference/cell.h"

#include <mpi.h>

#include <array>
#include <set>

namespace dealii_raycast::testing
{
/// A quadrilateral or a hexahedron in a reference cell. The reference renderer knows no other
/// cells, so it gets one of these at each vertex of a simplex or a wedge. A polynomial on the cell
/// is one of the same degree on each.
struct CellPart
{
  std::array<Vec, 8> corners;

  /// For each face, the cell's vertices on the face that it lies in, or none.
  std::array<std::set<unsigned int>, 6> faces;

  Vec point(const Vec &place) const;
};
std::vector<CellPart> parts_of(const Problem &problem);

/// What deal.II says about the cells of one rank. For each part of each cell, add: its level; each
/// vertex, followed by the parent's; each face's boundary id or -1; the mapped geometry_places();
/// and each field at the field_places().
class CellSamples
{
public:
  explicit CellSamples(const Problem &problem) : problem(problem) {}

  /// The interpolation nodes, and one more place that checks the interpolant.
  std::vector<Vec> geometry_places() const;
  std::vector<Vec> field_places() const;

  void add(double number) { numbers.push_back(number); }
  void add(const Vec &v) { numbers.insert(numbers.end(), {v.x, v.y, v.z}); }
  void add(const std::vector<double> &more)
  {
    numbers.insert(numbers.end(), more.begin(), more.end());
  }

  /// The cells of all ranks, on rank 0. Throws there unless their polynomials are deal.II's.
  /// Collective.
  std::vector<reference::Cell> gather(MPI_Comm communicator) const;

private:
  const Problem &problem;
  std::vector<double> numbers;
};
} // namespace dealii_raycast::testing
