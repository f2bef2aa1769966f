#pragma once

#include "forest/forest.h"
#include "trace/glyphs/glyph_tracer.h"
#include "trace/tracer.h"

#include <optional>

namespace dealii_raycast::detail
{
/// The visible cells of a subtree, or of a run of small trees. It moves between ranks as a whole,
/// and is a leaf of the visualization forest.
struct Cluster
{
  Node node;              ///< For a run of trees, the first.
  std::vector<Rect> rays; ///< For each view, those that can meet it.
  WorkEstimate estimate;  ///< Summed over the views. It does not move with the cluster.

  bool received = false;          ///< Which set of the workload has its elements,
  std::size_t begin = 0, end = 0; ///< and where.

  std::vector<FragmentRun> fragments; ///< For each view, during coarsening cycles.
};

/// For each view, runs that may share rays.
using ViewFragments = std::vector<std::vector<FragmentRun>>;

/// What the glyphs of a view have become on one rank. They stay there.
struct TracedGlyphs
{
  GlyphImage image;
  std::optional<GlyphDepths> depths; ///< Only if the view has volumes.
};

/// One rank's share of a frame: elements before it is traced, and fragments after.
struct Workload
{
  std::unique_ptr<const Forest> host_forest; ///< Null if the mesh has none.
  std::unique_ptr<Forest> own_forest;        ///< The visualization forest, if anything is to move.
  std::vector<Cluster> clusters;             ///< Along the curve.
  unsigned int n_cycles = 0;                 ///< The most coarsening cycles that follow the trace.

  /// Two sets, so that the elements that stay on their rank are not copied.
  ElementSet extracted, received;

  ViewFragments fragments; ///< Outside the cycles, where they belong to no cluster.

  std::vector<TracedGlyphs> glyphs; ///< For each view, or none if no view has glyphs.

  const GlyphDepths *glyph_depths(std::size_t view) const
  {
    if (glyphs.empty())
      return nullptr;
    const std::optional<GlyphDepths> &depths = glyphs[view].depths;
    return depths ? &*depths : nullptr;
  }

  /// Let the hits on glyphs join the other fragments.
  void pool_glyphs();

  /// The forest whose partition says who has which cluster, or null.
  const Forest *forest() const { return own_forest ? own_forest.get() : host_forest.get(); }

  const ElementSet &elements_of(const Cluster &c) const
  {
    return c.received ? received : extracted;
  }
  std::uint64_t n_elements() const;
  std::uint64_t n_fragments() const;
};
} // namespace dealii_raycast::detail
