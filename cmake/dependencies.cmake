# Finds what the library needs. Defines the targets raycast_mpi and raycast_p4est, which use the
# very libraries that deal.II was built with, and RAYCAST_HAVE_PNG and RAYCAST_HAVE_FREETYPE.

if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()

add_library(raycast_mpi INTERFACE IMPORTED)
add_library(raycast_p4est INTERFACE IMPORTED)
target_compile_definitions(raycast_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
if(DEAL_II_VERSION VERSION_LESS 9.5)
  include(${DEAL_II_FEATURE_CONFIG})
  target_include_directories(raycast_mpi INTERFACE ${DEAL_II_MPI_INCLUDE_DIRS})
  target_link_libraries(raycast_mpi INTERFACE ${DEAL_II_MPI_LIBRARIES})
  target_include_directories(raycast_p4est INTERFACE ${DEAL_II_P4EST_INCLUDE_DIRS})
  target_link_libraries(raycast_p4est INTERFACE ${DEAL_II_P4EST_LIBRARIES})
else()
  # Later releases describe their dependencies only through deal.II's own target.
  string(TOUPPER ${RAYCAST_ACTIVE_VARIANT} upper)
  target_include_directories(raycast_mpi INTERFACE
    $<TARGET_PROPERTY:${DEAL_II_TARGET_${upper}},INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(raycast_mpi INTERFACE $<LINK_ONLY:${DEAL_II_TARGET_${upper}}>)
endif()
target_link_libraries(raycast_p4est INTERFACE raycast_mpi)

find_package(Threads REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/highway.cmake)
find_package(nlohmann_json 3.9 QUIET)
if(NOT nlohmann_json_FOUND)
  raycast_refuse_without("JSON for Modern C++ 3.9 or later" nlohmann-json3-dev)
endif()
find_package(pugixml 1.11 QUIET)
if(NOT pugixml_FOUND)
  raycast_refuse_without("pugixml 1.11 or later" libpugixml-dev)
endif()

set(RAYCAST_HAVE_PNG OFF)
if(RAYCAST_WITH_PNG)
  find_package(PNG)
  set(RAYCAST_HAVE_PNG ${PNG_FOUND})
endif()

set(RAYCAST_HAVE_FREETYPE OFF)
if(RAYCAST_WITH_FREETYPE)
  find_package(Freetype)
  set(RAYCAST_HAVE_FREETYPE ${FREETYPE_FOUND})
endif()

set(RAYCAST_MPIEXEC ${DEAL_II_MPIEXEC} CACHE INTERNAL "For the scripts")
