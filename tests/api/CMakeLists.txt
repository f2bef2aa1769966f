add_library(raycast_sample OBJECT sample.cc)
target_link_libraries(raycast_sample PRIVATE dealii_raycast::dealii_raycast GTest::gtest)
raycast_dealii_flags(raycast_sample ${RAYCAST_ACTIVE_VARIANT} -O0)

raycast_add_test(test_memory DEAL_II RANKS 3 TIMEOUT 900 SOURCES memory.cc LINK raycast_sample)
raycast_add_test(test_glyphs DEAL_II RANKS 1 3 7 TIMEOUT 300 SOURCES flow.cc spheres.cc LINK raycast_sample)
raycast_add_test(test_other_inputs DEAL_II RANKS 1 3 TIMEOUT 300
  SOURCES data_out.cc flow_inputs.cc graphs.cc simplices.cc LINK raycast_sample)
raycast_add_test(test_api DEAL_II RANKS 1 3
  SOURCES axes.cc empty_layers.cc errors.cc faults.cc field_clips.cc jumps.cc media.cc members.cc
          names.cc parameters.cc ranges.cc soak.cc stored_series.cc views.cc
  LINK raycast_sample nlohmann_json::nlohmann_json
  DEFINITIONS RAYCAST_SOURCE="${PROJECT_SOURCE_DIR}")

# Few machines have a locale with a decimal comma installed, but most can make one.
find_program(RAYCAST_LOCALEDEF localedef)
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(RAYCAST_LOCALEDEF AND NOT EXISTS ${locales})
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND ${RAYCAST_LOCALEDEF} -i de_DE -f ISO-8859-1 ${locales}/de_DE
                  OUTPUT_QUIET ERROR_QUIET)
endif()
if(EXISTS ${locales}/de_DE/LC_NUMERIC)
  target_compile_definitions(test_api PRIVATE RAYCAST_LOCALES="${locales}")
endif()
