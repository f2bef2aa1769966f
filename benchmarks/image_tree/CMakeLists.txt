raycast_add_program(image_tree SOURCES image_tree.cc
                    ${PROJECT_SOURCE_DIR}/tests/pipeline/formula_mesh.cc STAGES pipeline)
target_include_directories(image_tree PRIVATE ${PROJECT_SOURCE_DIR}/tests)
