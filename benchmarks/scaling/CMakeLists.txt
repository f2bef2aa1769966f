raycast_add_program(scaling SOURCES scaling.cc ${PROJECT_SOURCE_DIR}/tests/pipeline/formula_mesh.cc
                    STAGES pipeline)
target_include_directories(scaling PRIVATE ${PROJECT_SOURCE_DIR}/tests)
