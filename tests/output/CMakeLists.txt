set(libraries "")
set(definitions "")
if(RAYCAST_HAVE_PNG)
  set(libraries PNG::PNG)
  set(definitions WITH_PNG)
endif()

raycast_add_test(test_output SOURCES image_files.cc series.cc STAGES color series RANKS 1 3 7
                 LINK ${libraries} DEFINITIONS ${definitions})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  raycast_add_test(test_file_systems SOURCES file_systems.cc STAGES color output RANKS 3)
endif()
raycast_add_test(test_annotations SOURCES annotations.cc STAGES color output)

# Python reads a series as other programs do, and drives the viewer in a browser.
raycast_add_program(write_series SOURCES write_series.cc STAGES series)
find_package(Python3 COMPONENTS Interpreter)
find_program(RAYCAST_CHROMIUM NAMES chromium chromium-browser google-chrome)
if(Python3_FOUND AND RAYCAST_HAVE_PNG)
  add_test(NAME test_series_killed
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/killed.py $<TARGET_FILE:write_series>)
  add_test(NAME test_series_viewer
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/viewer.py $<TARGET_FILE:write_series>
                   ${RAYCAST_CHROMIUM})
  set_tests_properties(test_series_killed test_series_viewer PROPERTIES TIMEOUT 120)
  if(NOT RAYCAST_CHROMIUM)
    set_tests_properties(test_series_viewer PROPERTIES DISABLED ON)
  endif()
endif()
