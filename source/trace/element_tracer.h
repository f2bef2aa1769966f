#pragma once

#include "trace/kernel.h"

namespace dealii_raycast::detail
{
/// Traces elements onto a canvas. It prepares each as a patch for the kernel, and halves the few
/// that are strongly bent or have a rough field.
class ElementTracer
{
public:
  explicit ElementTracer(const ViewPlan &plan);

  /// See Canvas::begin().
  void begin_tile(const Rect &tile, const Rect &used);

  /// @p rays is the element's footprint.
  void trace(const Element &element, const Rect &rays);

  FragmentRun finish_tile() { return kernel->canvas.finish(); }

  /// Since the tile began.
  const TraceCounts &counts() const { return kernel->counts; }

private:
  void trace_patch(unsigned int level, const Rect &rays);
  void trace_halves(unsigned int level, unsigned int d, const Rect &rays);
  bool is_hidden(unsigned int level, const Rect &rays);

  /// Prepare the job for a patch, or return the direction in which that is better halved.
  std::optional<unsigned int> prepare(unsigned int level, const Rect &rays);

  const ViewPlan &plan;
  std::vector<Patch> patches; ///< The element, and its descendants down to the current patch.
  PatchJob job;
  std::vector<double> unfolded_numbers;
  std::unique_ptr<Kernel> kernel;
};
} // namespace dealii_raycast::detail
