# Defines hwy::hwy. Highway installs CMake files of its own only from 1.0.4 on.

find_package(hwy 1.0 QUIET)
if(TARGET hwy::hwy)
  return()
endif()

find_path(RAYCAST_HIGHWAY_INCLUDE_DIR hwy/highway.h DOC "The folder that holds hwy/highway.h")
find_library(RAYCAST_HIGHWAY_LIBRARY hwy DOC "Highway's library")
set(major "")
if(RAYCAST_HIGHWAY_INCLUDE_DIR AND RAYCAST_HIGHWAY_LIBRARY)
  file(GLOB headers ${RAYCAST_HIGHWAY_INCLUDE_DIR}/hwy/*.h)
  foreach(header IN LISTS headers)
    file(STRINGS ${header} lines REGEX "^#define HWY_MAJOR [1-9]")
    list(APPEND major ${lines})
  endforeach()
endif()
if(NOT major)
  # The next run is to search again, and not to find the same old release in the cache.
  unset(RAYCAST_HIGHWAY_INCLUDE_DIR CACHE)
  unset(RAYCAST_HIGHWAY_LIBRARY CACHE)
  raycast_refuse_without("Highway 1.0 or later" libhwy-dev)
endif()

add_library(hwy::hwy UNKNOWN IMPORTED)
set_target_properties(hwy::hwy PROPERTIES IMPORTED_LOCATION ${RAYCAST_HIGHWAY_LIBRARY}
                      INTERFACE_INCLUDE_DIRECTORIES ${RAYCAST_HIGHWAY_INCLUDE_DIR})
