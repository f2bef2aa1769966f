raycast_add_program(frame DEAL_II OPTIMIZE -O1
                    SOURCES exact_view.cc frame.cc frame_case.cc measure.cc meshes.cc
                    LINK raycast_problems nlohmann_json::nlohmann_json)
set_source_files_properties(frame_case.cc PROPERTIES
                            COMPILE_DEFINITIONS RAYCAST_VIEWS="${CMAKE_CURRENT_SOURCE_DIR}/views")
raycast_add_run(frame COMMAND frame peak --size 64 --repeat 1 --data-out --error 200 RANKS 2)
raycast_add_run(frame_everyday COMMAND frame cube:default,cutaway --refinements 2 --repeat 1 --error 50
                RANKS 2)
