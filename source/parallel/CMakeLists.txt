# Two stages, since all others need the team and the pipeline needs them.
raycast_add_stage(parallel SOURCES phase_log.cc render_statistics.cc team.cc USES base
                  LINK raycast_mpi)
raycast_add_stage(pipeline SOURCES pipeline.cc trace_workload.cc USES forest composite trace
                  LINK raycast_mpi)
