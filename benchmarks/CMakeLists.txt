add_library(raycast_benchmarks STATIC exact_view.cc measure.cc meshes.cc)
raycast_dealii_flags(raycast_benchmarks ${RAYCAST_ACTIVE_VARIANT} -O1)
target_link_libraries(raycast_benchmarks PUBLIC raycast_problems nlohmann_json::nlohmann_json)

raycast_add_program(frame DEAL_II OPTIMIZE -O1 SOURCES frame.cc frame_case.cc LINK raycast_benchmarks)
set_source_files_properties(frame_case.cc PROPERTIES
                            COMPILE_DEFINITIONS RAYCAST_VIEWS="${CMAKE_CURRENT_SOURCE_DIR}/views")
raycast_add_run(frame COMMAND frame peak --size 64 --repeat 1 --data-out --error 200 RANKS 2)
raycast_add_run(frame_everyday COMMAND frame cube:default,cutaway --refinements 2 --repeat 1 --error 50
                RANKS 2)

raycast_add_program(glyphs DEAL_II OPTIMIZE -O1 SOURCES glyphs.cc LINK raycast_benchmarks)
raycast_add_run(glyphs COMMAND glyphs particles 1000 1 2 RANKS 2)
