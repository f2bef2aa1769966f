#pragma once

#include "base/large_vector.h"
#include "base/span.h"
#include "base/vector.h"
#include "geometry/cell_kind.h"

#include <cstdint>
#include <vector>

namespace dealii_raycast::detail
{
/// The highest polynomial degree per direction, of geometry and fields alike.
inline constexpr unsigned int max_degree = 16;

/// The size of a tensor-product net in one, two or three dimensions.
inline constexpr std::size_t n_coefficients(unsigned int dim, unsigned int degree)
{
  const std::size_t n = degree + 1;
  return dim == 3 ? n * n * n : dim == 2 ? n * n : n;
}

/// A polynomial on the unit cell in the tensor Bernstein basis, first direction fastest.
/// Without coefficients it is a hole in its field. A coefficient that is not finite marks the
/// whole cell as not finite.
struct FieldNet
{
  unsigned int degree = 0;
  Span<const double> coefficients;
};

/// From a degree, which is -1 for a hole, and the coefficients after it.
inline FieldNet read_net(const double *numbers, unsigned int dim)
{
  if (*numbers < 0)
    return {};
  const auto degree = static_cast<unsigned int>(*numbers);
  return {degree, {numbers + 1, n_coefficients(dim, degree)}};
}

/// What all elements of one frame have in common.
struct ElementLayout
{
  unsigned int dim = 3;
  unsigned int n_fields = 0;    ///< Scalar fields. Scenes name them by their slot, 0 to n - 1.
  unsigned int n_cell_data = 0; ///< Lists of numbers that users attach to a cell.
  bool has_jumps = false;
  bool is_unfolded = false; ///< See unfold().
};

/// A cell with all that tracing needs. It is a run of doubles, so that it travels as it is:
///
///   geometry degree, geometry, boundary mask and kind, one id for each set bit of the mask,
///   for each field: degree (-1 for a hole) and coefficients,
///   for each list of cell data: length and numbers,
///   if the layout has jumps: length and numbers, as in geometry/jump.h.
///
/// Geometry of degree 0 is affine: the image of the origin, then one edge for each direction.
/// Otherwise it is a Bernstein net, laid out like a FieldNet. Each point is x, y, z, also for flat
/// meshes. Face 2d + s, bit 2d + s of the mask, is where reference coordinate d equals s.
class Element
{
public:
  Element(const ElementLayout &layout, const double *numbers) : layout(layout), numbers(numbers) {}

  unsigned int dim() const { return layout.dim; }
  unsigned int geometry_degree() const { return static_cast<unsigned int>(numbers[0]); }
  bool is_affine() const { return numbers[0] == 0; }
  std::size_t n_points() const
  {
    return is_affine() ? dim() + 1 : n_coefficients(dim(), geometry_degree());
  }
  Vec3 point(std::size_t i) const
  {
    return {numbers[1 + 3 * i], numbers[2 + 3 * i], numbers[3 + 3 * i]};
  }

  /// The number that holds a boundary mask and a kind.
  static double pack(unsigned int boundary_mask, CellKind kind)
  {
    return boundary_mask + n_masks * unsigned(kind);
  }

  unsigned int boundary_mask() const { return static_cast<unsigned int>(*boundary()) % n_masks; }
  CellKind kind() const { return CellKind::Name(static_cast<unsigned int>(*boundary()) / n_masks); }

  /// The kind of cell whose coordinates the polynomials have.
  CellKind unfolded_kind() const { return layout.is_unfolded ? kind() : CellKind(); }

  /// The face must be in the boundary mask.
  std::uint32_t boundary_id(unsigned int face) const
  {
    return static_cast<std::uint32_t>(boundary()[1 + n_bits(boundary_mask() & ((1U << face) - 1))]);
  }

  FieldNet field(unsigned int slot) const { return read_net(skip_fields(slot), dim()); }

  Span<const double> cell_data(unsigned int slot) const
  {
    const double *at = skip_cell_data(slot);
    return {at + 1, static_cast<std::size_t>(*at)};
  }

  Span<const double> jumps() const
  {
    return layout.has_jumps ? cell_data(layout.n_cell_data) : Span<const double>();
  }

  const ElementLayout &frame_layout() const { return layout; }

  Span<const double> all_numbers() const
  {
    return {numbers,
            std::size_t(skip_cell_data(layout.n_cell_data + (layout.has_jumps ? 1 : 0)) - numbers)};
  }

  /// The numbers up to the end of the cell data.
  Span<const double> without_jumps() const
  {
    return {numbers, std::size_t(skip_cell_data(layout.n_cell_data) - numbers)};
  }

private:
  static constexpr unsigned int n_masks = 64;

  static unsigned int n_bits(unsigned int mask)
  {
    unsigned int n = 0;
    for (; mask != 0; mask &= mask - 1)
      ++n;
    return n;
  }
  const double *boundary() const { return numbers + 1 + 3 * n_points(); }
  const double *skip_fields(unsigned int n) const
  {
    const double *at = boundary() + 1 + n_bits(boundary_mask());
    for (unsigned int i = 0; i < n; ++i)
      at += 1 + read_net(at, dim()).coefficients.size();
    return at;
  }

  const double *skip_cell_data(unsigned int n) const
  {
    const double *at = skip_fields(layout.n_fields);
    for (unsigned int i = 0; i < n; ++i)
      at += 1 + static_cast<std::size_t>(*at);
    return at;
  }

  ElementLayout layout;
  const double *numbers;
};

/// Elements, one after the other.
struct ElementSet
{
  ElementLayout layout;
  LargeVector<double> numbers;
  LargeVector<std::size_t> offsets = {0}; ///< Where each element starts, and where the last ends.

  std::size_t size() const { return offsets.size() - 1; }
  Element operator[](std::size_t i) const { return {layout, numbers.data() + offsets[i]}; }

  /// What was appended to `numbers` since the last call is one element.
  void close_element() { offsets.push_back(numbers.size()); }
};

/// Moves each point by the field in `slot` times `direction`. A cell where that field has a hole or
/// is not finite stays where it is.
struct WarpTerm
{
  unsigned int slot = 0;
  Vec3 direction;
};

/// How a view moves the mesh: by its displacement and its height, and then by its axes' scales.
struct Warp
{
  std::vector<WarpTerm> terms;
  Vec3 scale{1, 1, 1};

  std::vector<unsigned int> slots() const
  {
    std::vector<unsigned int> all;
    all.reserve(terms.size());
    for (const WarpTerm &term : terms)
      all.push_back(term.slot);
    return all;
  }
};
} // namespace dealii_raycast::detail
