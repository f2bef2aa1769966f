add_library(raycast_formula_mesh STATIC formula_mesh.cc)
raycast_plain_flags(raycast_formula_mesh)
target_link_libraries(raycast_formula_mesh PUBLIC raycast_pipeline)

raycast_add_test(test_pipeline_serial SOURCES serial_test.cc LINK raycast_formula_mesh)
raycast_add_test(test_pipeline SOURCES faults_test.cc messages_test.cc pipeline_test.cc stage.cc
                 LINK raycast_formula_mesh RANKS 1 3 16)
raycast_add_test(test_ranks DEAL_II SOURCES ranks_test.cc RANKS 1 2 3 7 16)
