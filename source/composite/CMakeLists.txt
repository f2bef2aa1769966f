raycast_add_stage(composite
                  SOURCES composite.cc exchange.cc inbox.cc outbox.cc ray_merger.cc routes.cc
                          shade_tile.cc tiling.cc
                  USES comm optics LINK raycast_mpi OPTIONS -O3)
