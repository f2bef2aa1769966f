raycast_add_stage(trace
  SOURCES element_tracer.cc kernel.cc schedule.cc tracer.cc
          glyphs/glyph_tracer.cc glyphs/solids.cc
          intersect/exact_chords.cc intersect/face_pieces.cc intersect/ray_patch.cc
          intersect/slab_rays.cc intersect/wall_rays.cc
          packet/canvas.cc packet/user_sampler.cc
          patch/cell_map.cc patch/chord_field.cc patch/jumps.cc patch/patch.cc patch/patch_job.cc
          patch/patch_polynomial.cc patch/patch_rays.cc patch/ramp_window.cc
          patch/ray_outline.cc patch/view_plan.cc
          surface/exact_root.cc surface/surface_fields.cc
  USES scene LINK hwy::hwy OPTIONS -O3)

# The kernel's formulas count on fused multiply-adds. Ranks agree on nothing that it computes.
set_source_files_properties(kernel.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

# GCC copies structs in pieces of 16 bytes, and a wider vector that is then read from one stalls.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=512 RAYCAST_HAS_MOVE_MAX)
if(RAYCAST_HAS_MOVE_MAX)
  set_property(SOURCE kernel.cc APPEND PROPERTY COMPILE_OPTIONS
    -mmove-max=512 -mstore-max=512 --param=sra-max-scalarization-size-Ospeed=2048)
endif()

# Optimised and instrumented, the kernel takes many minutes to compile.
if(RAYCAST_SANITIZE)
  set_property(SOURCE kernel.cc APPEND PROPERTY COMPILE_OPTIONS -O0 -fno-sanitize-address-use-after-scope)
endif()
