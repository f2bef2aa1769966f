#pragma once

#include <cstdint>
#include <iosfwd>
#include <ostream>
#include <string>
#include <vector>

namespace dealii_raycast
{
/// What a frame took, phase by phase. It is the same on all ranks, and no function communicates.
struct RenderStatistics
{
  /// One quantity over the ranks.
  struct Spread
  {
    double least = 0, mean = 0, most = 0, total = 0;

    /// The most over the mean: one if all ranks have the same.
    double imbalance() const { return mean > 0 ? most / mean : 1; }
  };

  /// One step of the pipeline, summed over the views.
  struct Phase
  {
    /// `cull`, `extract`, `repartition`, `glyphs` if there are any, `trace`, `coarsen 1`, `coarsen
    /// 2`, ..., `composite`.
    std::string name;

    Spread seconds; ///< Wall time.

    /// The visible cells that a rank holds after the phase, or what coarsening has made of them.
    Spread cells;

    /// For `trace`, the intersections of a ray with a cell. For `composite`, the segments that a
    /// writer combines. For a cycle, those that a rank holds after it.
    Spread segments;

    Spread bytes;    ///< Sent to other ranks. Reductions do not count.
    Spread messages; ///< Sent to other ranks, even if empty.

    Spread received_bytes;
    Spread received_messages;
  };

  /// In the order in which they ran. `repartition` is there even if no cell moved.
  std::vector<Phase> phases;

  /// The segments on all ranks after tracing, where those that touch are already merged, and then
  /// after each coarsening cycle that ran.
  std::vector<std::uint64_t> segments_per_cycle;

  std::uint64_t n_cells = 0;            ///< Of the mesh.
  std::uint64_t n_visible_cells = 0;    ///< That a ray of some view can meet.
  std::uint64_t n_non_finite_cells = 0; ///< Where a field that is drawn is NaN or infinite.

  unsigned int n_ranks = 1;
  unsigned int n_writers = 1; ///< The ranks that own a tile.
  bool repartitioned = false; ///< Whether cells were redistributed before tracing.

  /// How often a ray could not be followed through a cell to the tolerance. It is zero unless a
  /// cell is folded into itself, or a ray runs along an edge that has collapsed, or one of a curved
  /// simplex.
  std::uint64_t n_inexact_chords = 0;

  /// A layer that has drawn nothing.
  struct EmptyLayer
  {
    unsigned int view = 0, layer = 0; ///< Both count from 0.
    std::string cause;                ///< In whole sentences.
    bool is_glyph = false;            ///< Then `layer` is an index into RenderView::glyphs.
  };
  std::vector<EmptyLayer> empty_layers = {};

  /// The phase of that name. If it did not run, all its numbers are zero.
  Phase phase(const std::string &name) const;

  /// Print a table like that of `dealii::TimerOutput`. The stream's locale and format flags have no
  /// effect on it, and stay as they are.
  void print(std::ostream &out) const;
};

/// The same as RenderStatistics::print().
std::ostream &operator<<(std::ostream &out, const RenderStatistics &statistics);
} // namespace dealii_raycast
