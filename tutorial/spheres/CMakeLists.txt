cmake_minimum_required(VERSION 3.21)

if(NOT TARGET dealii_raycast::dealii_raycast)
  find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
  deal_ii_initialize_cached_variables()
  project(spheres CXX)
  find_package(dealii_raycast REQUIRED)
endif()

add_executable(spheres spheres.cc)
deal_ii_setup_target(spheres)
target_link_libraries(spheres dealii_raycast::dealii_raycast)
