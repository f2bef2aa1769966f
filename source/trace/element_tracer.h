#pragma once

#include "trace/kernel.h"

namespace dealii_raycast::detail
{
/// Traces elements onto a canvas. It halves each until its patches are tame enough for the kernel:
/// nearly affine, and with fields of low degree along any chord.
class ElementTracer
{
public:
  explicit ElementTracer(const ViewPlan &plan);

  /// See Canvas::begin().
  void begin_tile(const Rect &tile, const Rect &used);

  /// @p rays is the element's footprint.
  void trace(const Element &element, const Rect &rays);

  FragmentRun finish_tile() { return canvas.finish(); }

  /// Since the tile began.
  std::uint64_t n_segments() const { return bench.job.n_segments; }

private:
  /// The direction in which a patch must be halved, if it must.
  using Split = std::optional<unsigned int>;

  void trace_patch(unsigned int level, const Rect &rays);
  void trace_halves(unsigned int level, unsigned int d);
  void trace_small_sheet();
  Split prepare_geometry(unsigned int level);
  Split prepare_layers(unsigned int level);

  const ViewPlan &plan;
  Canvas canvas;
  Workbench bench;
  Kernel kernel{};
  std::vector<Patch> patches; ///< The element, and its descendants down to the current patch.
  TaylorBounds path{};
  double patch_size = 0; ///< Bounds the length of a chord.
  std::int32_t n_elements = 0;
};
} // namespace dealii_raycast::detail
