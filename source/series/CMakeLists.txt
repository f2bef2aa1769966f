set(sources cinema_table.cc held_values.cc series_folder.cc steady_values.cc step_list.cc viewer.cc)
raycast_embed(sources series/viewer.h embedded_viewer ${CMAKE_CURRENT_SOURCE_DIR}/viewer.html)
raycast_add_stage(series SOURCES ${sources} USES output LINK raycast_mpi nlohmann_json::nlohmann_json)
