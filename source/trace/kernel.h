#pragma once

#include "trace/packet/canvas.h"
#include "trace/patch/patch_job.h"
#include "trace/trace_counts.h"

#include <memory>

namespace dealii_raycast::detail
{
/// The vectorised part of the tracer, for one instruction set, with its canvas and its scratch
/// space.
class Kernel
{
public:
  Kernel(const ViewPlan &plan, unsigned int n_lanes) : canvas(plan, n_lanes) {}
  Kernel(const Kernel &) = delete;
  Kernel &operator=(const Kernel &) = delete;
  virtual ~Kernel() = default;

  /// Trace some rays of the canvas through the job's current patch.
  virtual void trace(const Rect &rays) = 0;

  Canvas canvas;
  TraceCounts counts;
};

/// For the selected target, by default the best that the processor has and the program allows.
/// @p job must outlive the kernel.
std::unique_ptr<Kernel> make_kernel(const PatchJob &job);
} // namespace dealii_raycast::detail
