raycast_add_stage(parallel
                  SOURCES phase_log.cc pipeline.cc render_statistics.cc team.cc trace_workload.cc
                  USES forest composite trace LINK raycast_mpi)
