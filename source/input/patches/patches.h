#pragma once

#include "input/elements/hanging_fit.h"
#include "input/patches/patch_grid.h"

#include <array>
#include <optional>

namespace dealii_raycast::detail
{
/// One of DataOut's patches, while it is copied.
struct GivenPatch
{
  CellKind kind;
  std::array<Vec3, 8> vertices; ///< In deal.II's order.

  /// A row of samples for each component, and then one for each coordinate that is given.
  Span<const float> rows;
  unsigned int n_coordinates = 0;

  /// If it is set, the patch is curved only on these faces and edges, each given by the mask of its
  /// corners. DataOut leaves the inner cells straight by default, and so would leave gaps.
  std::optional<std::vector<unsigned int>> curved_parts = {};
};

/// Our copy of the patches of a DataOut on this rank.
class Patches
{
public:
  Patches(unsigned int dim, unsigned int n_components) : dim(dim), n_components(n_components) {}

  /// Each kind needs its grid before a patch of it is added.
  std::array<std::optional<PatchGrid>, CellKind::count> grids;

  void reserve(std::size_t n_patches, std::size_t n_samples);
  void add(const GivenPatch &patch);

  std::size_t size() const { return entries.size(); }
  CellKind kind(std::size_t patch) const { return entries[patch].kind; }
  bool is_curved(std::size_t patch) const { return entries[patch].is_curved; }
  unsigned int highest_curved_degree() const { return curved_degree; }
  bool all_finite() const;

  /// x, y and z for each corner of the unit cube, or if it is curved for each Gauss-Lobatto node.
  const double *points(std::size_t patch) const { return &all_points[entries[patch].first_point]; }
  unsigned int degree(std::size_t patch) const { return grid_of(kind(patch)).degree; }

  /// The same for each Gauss-Lobatto node of its degree, also if it is straight.
  std::vector<double> nodes(std::size_t patch) const;

  /// Moves hanging edges of a patch onto @p masters, which are the nodes() of other patches.
  void fit_to(std::size_t patch, Span<const HangingPart> parts, const double *masters);

  /// @p scratch is for one thread.
  void sample(std::size_t patch, unsigned int component, std::vector<double> &scratch,
              NodalPolynomial &result) const;

  const unsigned int dim, n_components;

private:
  struct Entry
  {
    std::size_t first_value, first_point;
    CellKind kind;
    bool is_curved;
  };

  const PatchGrid &grid_of(CellKind kind) const { return grids[kind].value(); }
  Vec3 given_point(const GivenPatch &patch, std::size_t pick) const;
  std::array<Vec3, 8> corners_of(const GivenPatch &patch) const;
  bool find_bends(const GivenPatch &patch, const std::array<Vec3, 8> &corners);
  void keep_bends_on(const std::vector<unsigned int> &parts);

  LargeVector<Entry> entries;
  LargeVector<float> values;
  LargeVector<double> all_points;
  unsigned int curved_degree = 1;

  /// How far the nodes of the patch in hand are from those of a straight one.
  NodalPolynomial bends{dim, 3};
  std::vector<double> given_bends;
  std::optional<HangingFit> fit;
};
} // namespace dealii_raycast::detail
