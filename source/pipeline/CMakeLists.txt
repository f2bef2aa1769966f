raycast_add_stage(pipeline SOURCES draw_glyphs.cc pipeline.cc trace_workload.cc USES composite forest trace
                  LINK raycast_mpi)
