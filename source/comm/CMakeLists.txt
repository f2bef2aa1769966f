raycast_add_stage(comm
  SOURCES agreement.cc phase_log.cc render_statistics.cc sparse_exchange.cc team.cc
  USES base LINK raycast_mpi)
