raycast_add_stage(forest
                  SOURCES cell_boxes.cc coarsen.cc cull.cc extract.cc find_footprints.cc forest.cc
                          migrate.cc repartition.cc work_profile.cc workload.cc
                  USES comm composite trace LINK raycast_p4est)
