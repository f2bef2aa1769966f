add_library(raycast_mpi_tests STATIC mpi_tests.cc)
target_link_libraries(raycast_mpi_tests PUBLIC GTest::gtest PRIVATE raycast_mpi)

add_library(raycast_mpi_main STATIC mpi_main.cc)
target_link_libraries(raycast_mpi_main PUBLIC raycast_mpi_tests raycast_mpi)

add_library(raycast_dealii_main STATIC dealii_main.cc)
raycast_dealii_flags(raycast_dealii_main ${RAYCAST_ACTIVE_VARIANT} -O0)
target_link_libraries(raycast_dealii_main PUBLIC raycast_mpi_tests)
