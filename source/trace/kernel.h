#pragma once

#include "trace/exact_lanes.h"
#include "trace/medium_sampler.h"

namespace dealii_raycast::detail
{
/// A job, and the scalar stages that the kernel calls for single rays.
struct Workbench
{
  Workbench(const ViewPlan &plan, Canvas &canvas)
      : job(plan, canvas), shader(plan, canvas), events(job, shader), exact(job, events), media(job)
  {
  }
  Workbench(const Workbench &) = delete;
  Workbench &operator=(const Workbench &) = delete;

  PatchJob job;
  SurfaceShader shader;
  ChordEvents events;
  ExactLanes exact;
  MediumSampler media;
  std::array<std::vector<Stretch>, max_lanes> stretches;
};

/// The vectorised code, for one instruction set.
struct Kernel
{
  /// Returns false if no degree reaches the tolerance.
  bool (*fit_inverse)(const Distortion &distortion, float tolerance, InverseMap &inverse);

  /// Trace the job's rays through its patch, onto its canvas.
  void (*trace_patch)(Workbench &bench);
};

/// The kernel for the selected target, by default the best that this processor has.
Kernel current_kernel();
} // namespace dealii_raycast::detail
