#pragma once

#include "input/elements/cell_nodes.h"

#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// The samples of one kind of DataOut's patches, as the nodes of a polynomial.
class PatchGrid
{
public:
  /// A cube with equal subdivisions. If these are so many that single precision would not bear
  /// their degree, only some of the samples are used.
  PatchGrid(unsigned int dim, unsigned int n_subdivisions);

  /// Any other kind, with samples at these reference points.
  PatchGrid(CellKind kind, unsigned int dim, unsigned int degree, const std::vector<Vec3> &points);

  unsigned int degree = 1;
  std::size_t n_samples = 0;

  /// The samples that are used, their places in the unit cube, and which of them are its corners.
  std::vector<std::uint32_t> picks;
  std::vector<Vec3> places;
  std::array<std::uint32_t, 8> corners{};

  /// From the values at `places`, with @p width numbers for each.
  void interpolate(const double *values, unsigned int width, NodalPolynomial &result) const;

private:
  void find_corners(CellKind kind, unsigned int dim);

  std::optional<BasisChange> along_lines;
  std::optional<Transfer> at_once;
};
} // namespace dealii_raycast::detail
