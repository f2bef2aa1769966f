cmake_minimum_required(VERSION 3.21)

if(NOT TARGET dealii_raycast::dealii_raycast)
  find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
  deal_ii_initialize_cached_variables()
  project(laser CXX)
  find_package(dealii_raycast REQUIRED)
endif()

add_executable(laser laser.cc)
deal_ii_setup_target(laser)
target_link_libraries(laser dealii_raycast::dealii_raycast)

if(NOT CMAKE_CURRENT_BINARY_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  configure_file(views.prm views.prm COPYONLY)
endif()
if(RAYCAST_TESTS AND RAYCAST_HAVE_PNG AND RAYCAST_HAVE_FREETYPE)
  raycast_add_run(tutorial_laser COMMAND laser ${CMAKE_CURRENT_SOURCE_DIR}/views.prm 2 RANKS 2)
endif()
