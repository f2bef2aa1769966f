add_subdirectory(reference)

# Problems and scenes in plain numbers, for both the library and the reference renderer.
add_library(raycast_problems STATIC cell_samples.cc cube_trees.cc views.cc)
raycast_dealii_flags(raycast_problems ${RAYCAST_ACTIVE_VARIANT} -O1)
target_link_libraries(raycast_problems PUBLIC raycast_reference dealii_raycast::dealii_raycast)

if(NOT RAYCAST_TESTS)
  return()
endif()

add_library(raycast_mpi_tests STATIC mpi_tests.cc)
target_link_libraries(raycast_mpi_tests PUBLIC GTest::gtest PRIVATE raycast_mpi)

add_library(raycast_mpi_main STATIC mpi_main.cc)
target_link_libraries(raycast_mpi_main PUBLIC raycast_mpi_tests raycast_mpi)

add_library(raycast_dealii_main STATIC dealii_main.cc)
raycast_dealii_flags(raycast_dealii_main ${RAYCAST_ACTIVE_VARIANT} -O0)
target_link_libraries(raycast_dealii_main PUBLIC raycast_mpi_tests)
