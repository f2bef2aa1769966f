raycast_add_stage(pipeline SOURCES pipeline.cc trace_workload.cc USES composite forest trace
                  LINK raycast_mpi)
