# Tests, benchmarks and other programs of this project.

# Adds a folder if it has a CMakeLists.txt, and each of its subfolders that has one.
function(raycast_add_folders folder)
  file(GLOB lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt
                                    ${PROJECT_SOURCE_DIR}/${folder}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(directory ${list} DIRECTORY)
    add_subdirectory(${directory})
  endforeach()
endfunction()

# raycast_add_program(<name> SOURCES ... [DEAL_II] [STAGES <stage>...] [LINK <target>...]
#                     [OPTIMIZE <-O flag>] [DEFINITIONS ...])
#
# A program that may include the headers under source/. It links the STAGES; with DEAL_II it links
# deal.II, and the whole library if no STAGES are named.
function(raycast_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "DEAL_II" "OPTIMIZE" "SOURCES;STAGES;LINK;DEFINITIONS")
  list(TRANSFORM arg_STAGES PREPEND raycast_)
  if(NOT arg_OPTIMIZE)
    set(arg_OPTIMIZE -O2)
  endif()
  add_executable(${name} ${arg_SOURCES})
  target_compile_definitions(${name} PRIVATE ${arg_DEFINITIONS})
  target_link_libraries(${name} PRIVATE ${arg_LINK} ${arg_STAGES})
  if(arg_DEAL_II)
    if(NOT arg_STAGES)
      target_link_libraries(${name} PRIVATE dealii_raycast::dealii_raycast)
    endif()
    raycast_dealii_flags(${name} ${RAYCAST_ACTIVE_VARIANT} ${arg_OPTIMIZE})
    raycast_link_dealii(${name} ${RAYCAST_ACTIVE_VARIANT})
  else()
    raycast_plain_flags(${name})
    if(NOT arg_OPTIMIZE STREQUAL "-O2")
      target_compile_options(${name} PRIVATE ${arg_OPTIMIZE})
    endif()
  endif()
endfunction()

# raycast_add_run(<name> COMMAND <target> <argument>... [RANKS <count>...] [TIMEOUT <seconds>])
#
# Registers a program with ctest: as <name>.np<count> under mpiexec for each count, or else as <name>.
# Each run has an empty working directory of its own name, and 120 seconds unless told otherwise
# or emulated.
function(raycast_add_run name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "COMMAND;RANKS")
  list(POP_FRONT arg_COMMAND target)
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 120)
  endif()
  if(NOT arg_RANKS)
    set(arg_RANKS 0)
  endif()
  foreach(n IN LISTS arg_RANKS)
    set(test ${name})
    set(launcher "")
    if(n GREATER 0)
      set(test ${name}.np${n})
      set(launcher ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${n} ${DEAL_II_MPIEXEC_PREFLAGS})
    endif()
    add_test(NAME ${test} COMMAND ${dealii_raycast_SOURCE_DIR}/tests/support/run ${test}.output
                                  ${launcher} ${CMAKE_CROSSCOMPILING_EMULATOR}
                                  $<TARGET_FILE:${target}> ${arg_COMMAND})
    if(NOT CMAKE_CROSSCOMPILING_EMULATOR)
      set_tests_properties(${test} PROPERTIES TIMEOUT ${arg_TIMEOUT})
    endif()
    if(n GREATER 1)
      set_tests_properties(${test} PROPERTIES PROCESSORS ${n})
    endif()
  endforeach()
endfunction()

# raycast_add_test(<name> SOURCES ... [RANKS <count>...] [TIMEOUT <seconds>] [ARGS ...] [OWN_MAIN]
#                  [the other arguments of raycast_add_program])
#
# A GoogleTest program, registered with raycast_add_run. With RANKS its main function starts MPI (with
# DEAL_II, through MPI_InitFinalize with one thread), and a failure on any rank fails the run. Without,
# MPI is never started. Tests with DEAL_II are compiled at -O0 and others at -O1, unless told otherwise.
# A test includes "support/..." from tests/.
function(raycast_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "DEAL_II;OWN_MAIN" "OPTIMIZE;TIMEOUT"
                        "SOURCES;STAGES;LINK;DEFINITIONS;RANKS;ARGS")
  if(arg_OWN_MAIN)
    set(main GTest::gtest)
  elseif(NOT arg_RANKS)
    set(main GTest::gtest_main)
  elseif(arg_DEAL_II)
    set(main raycast_dealii_main)
  else()
    set(main raycast_mpi_main)
  endif()
  set(kind "")
  set(level -O1)
  if(arg_DEAL_II)
    set(kind DEAL_II)
    set(level -O0)
  endif()
  if(arg_OPTIMIZE)
    set(level ${arg_OPTIMIZE})
  endif()
  raycast_add_program(${name} ${kind} OPTIMIZE ${level} SOURCES ${arg_SOURCES} STAGES ${arg_STAGES}
                      LINK ${main} ${arg_LINK} DEFINITIONS ${arg_DEFINITIONS})
  target_include_directories(${name} PRIVATE ${dealii_raycast_SOURCE_DIR}/tests)
  if(arg_TIMEOUT)
    list(PREPEND arg_TIMEOUT TIMEOUT)
  endif()
  raycast_add_run(${name} COMMAND ${name} ${arg_ARGS} RANKS ${arg_RANKS} ${arg_TIMEOUT})
endfunction()
