#pragma once

#include "base/tasks.h"
#include "input/elements/cell_requests.h"

namespace dealii_raycast::detail
{
/// The shapes of this rank's cells in one frame. The mapping is evaluated once for each curved
/// cell, and hanging faces and edges are fitted to the coarse side. Other cells are read from their
/// vertices when they are asked for.
class CellShapes
{
public:
  /// Collective; throws on all ranks together.
  CellShapes(const MeshReader &mesh, const Team &team, const Tasks &tasks);

  /// The most numbers that write() writes.
  std::size_t max_size() const { return 1 + net_size(); }

  /// Write an Element's geometry degree and geometry, and return their end. The cell must be drawn.
  double *write(std::uint32_t cell, double *numbers) const;

  /// Empty if the cell's shape is not finite.
  Box box(std::uint32_t cell) const;

private:
  static constexpr std::uint32_t not_stored = std::numeric_limits<std::uint32_t>::max();

  std::size_t net_size() const { return 3 * n_coefficients(dim, degree); }
  std::uint32_t slot(std::uint32_t cell) const { return slots.empty() ? not_stored : slots[cell]; }

  LargeVector<std::uint8_t> find_curved_cells(const Tasks &tasks) const;
  void choose_stored_cells(const LargeVector<std::uint8_t> &curved, const HangingParts &hanging,
                           const CellRequests &requests);
  void sample(const LargeVector<std::uint8_t> &curved, const Tasks &tasks);
  Mail answer(const CellRequests &requests) const;
  void fit(const HangingParts &hanging, const Mail &answers, const Tasks &tasks);
  void convert_to_bernstein(const Tasks &tasks);

  const MeshReader &mesh;
  unsigned int dim;
  unsigned int degree = 1; ///< The same on all ranks.

  LargeVector<std::uint32_t> slots, stored_cells;
  LargeVector<double> nets; ///< net_size() numbers a slot: nodes first, control points in the end.
  LargeVector<std::uint8_t> net_degrees;
};
} // namespace dealii_raycast::detail
