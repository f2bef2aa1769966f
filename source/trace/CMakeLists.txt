raycast_add_stage(trace
  SOURCES canvas.cc cell_probe.cc chord_events.cc chord_field.cc element_tracer.cc
          exact_chords.cc exact_lanes.cc inverse_map.cc kernel.cc medium_sampler.cc
          patch.cc patch_job.cc ray_patch.cc roots.cc schedule.cc surface_shader.cc tracer.cc
          view_plan.cc
  USES scene LINK hwy::hwy OPTIONS -O3)

# The kernel's formulas count on fused multiply-adds. Ranks agree on nothing that it computes.
set_source_files_properties(kernel.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

# Optimised and instrumented, the kernel takes many minutes to compile.
if(RAYCAST_SANITIZE)
  set_property(SOURCE kernel.cc APPEND PROPERTY COMPILE_OPTIONS -O0 -fno-sanitize-address-use-after-scope)
endif()
