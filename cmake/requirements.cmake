# Refuses the systems, compilers and builds of deal.II with which the library cannot work.

function(raycast_refuse_without library package)
  message(FATAL_ERROR "dealii-raycast needs ${library}. Install it (on Debian: ${package}), or add "
                      "the folder where it is installed to CMAKE_PREFIX_PATH.")
endfunction()

if(NOT UNIX)
  message(FATAL_ERROR "dealii-raycast needs a POSIX system. On Windows, build it under WSL.")
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 9 OR
   CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 10)
  message(FATAL_ERROR
    "dealii-raycast needs GCC 9, Clang 10 or later, but ${CMAKE_CXX_COMPILER} has version "
    "${CMAKE_CXX_COMPILER_VERSION}. Name another with -DCMAKE_CXX_COMPILER, in a new build folder.")
endif()

if(CMAKE_CXX_FLAGS MATCHES "-ffast-math|-Ofast|-ffinite-math-only")
  message(FATAL_ERROR "dealii-raycast computes with infinities and NaN, which ${CMAKE_MATCH_0} rules "
                      "out. Take it out of CMAKE_CXX_FLAGS, and give it to your own targets alone.")
endif()

if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_P4EST)
  message(FATAL_ERROR
    "dealii-raycast needs a deal.II with MPI and p4est, but the one at ${DEAL_II_PATH} has "
    "DEAL_II_WITH_MPI=${DEAL_II_WITH_MPI} and DEAL_II_WITH_P4EST=${DEAL_II_WITH_P4EST}. "
    "Rebuild it with both, or point DEAL_II_DIR to one that has them.")
endif()

if(DEAL_II_P4EST_VERSION VERSION_GREATER 0 AND DEAL_II_P4EST_VERSION VERSION_LESS 2.2)
  message(FATAL_ERROR "dealii-raycast needs p4est 2.2 or later, but the deal.II at ${DEAL_II_PATH} "
                      "has ${DEAL_II_P4EST_VERSION}. Rebuild it with a newer p4est.")
endif()

if(DEAL_II_CXX_FLAGS MATCHES "-std=(c|gnu)\\+\\+(14|1y)")
  message(FATAL_ERROR "dealii-raycast needs C++17, but the deal.II at ${DEAL_II_PATH} gives every "
                      "program the flag ${CMAKE_MATCH_0}. Rebuild it with -std=c++17.")
endif()
