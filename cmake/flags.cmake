# The variants to build, and the compiler flags of all targets.

if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(RAYCAST_ACTIVE_VARIANT Debug)
elseif(DEAL_II_BUILD_TYPE MATCHES "Release")
  set(RAYCAST_ACTIVE_VARIANT Release)
else()
  set(RAYCAST_ACTIVE_VARIANT Debug)
endif()

set(RAYCAST_VARIANTS "" CACHE STRING
    "Debug, Release or both. Empty: all that deal.II has, or in a subproject the one in use.")
if(NOT RAYCAST_VARIANTS)
  if(PROJECT_IS_TOP_LEVEL)
    string(REGEX MATCHALL "Debug|Release" RAYCAST_VARIANTS "${DEAL_II_BUILD_TYPE}")
  else()
    set(RAYCAST_VARIANTS ${RAYCAST_ACTIVE_VARIANT})
  endif()
endif()
foreach(variant IN LISTS RAYCAST_VARIANTS)
  if(NOT variant MATCHES "^(Debug|Release)$" OR NOT DEAL_II_BUILD_TYPE MATCHES "${variant}")
    message(FATAL_ERROR "RAYCAST_VARIANTS names \"${variant}\", but the deal.II at ${DEAL_II_PATH} "
                        "was built as ${DEAL_II_BUILD_TYPE}. Name Debug or Release, as it has them.")
  endif()
endforeach()
if(NOT RAYCAST_ACTIVE_VARIANT IN_LIST RAYCAST_VARIANTS)
  if(NOT PROJECT_IS_TOP_LEVEL)
    message(FATAL_ERROR "This is a ${RAYCAST_ACTIVE_VARIANT} build, but RAYCAST_VARIANTS is "
                        "${RAYCAST_VARIANTS}. deal.II's debug and release libraries cannot be mixed: "
                        "leave RAYCAST_VARIANTS empty.")
  endif()
  set(RAYCAST_ACTIVE_VARIANT ${RAYCAST_VARIANTS})
  set(CMAKE_BUILD_TYPE ${RAYCAST_VARIANTS})
endif()

# deal.II's flags, less debug symbols and unrolling, which together double the time to compile, less
# fast math, which knows no NaN, and less a warning on plain std::array initialisers. These are
# directory variables: a project that contains this one keeps its own.
foreach(flags DEAL_II_CXX_FLAGS DEAL_II_CXX_FLAGS_DEBUG DEAL_II_CXX_FLAGS_RELEASE DEAL_II_WARNING_FLAGS)
  separate_arguments(words UNIX_COMMAND "${${flags}}")
  list(FILTER words EXCLUDE REGEX
       "^(-g|-ggdb|-funroll.*|-ffile-prefix-map=.*|-ffast-math|-Ofast|-Wmissing-braces)$")
  list(JOIN words " " ${flags})
endforeach()

# deal.II names the linker that it was built with, which need not be installed here.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=([a-z]+)")
  set(linker ${CMAKE_MATCH_1})
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=${linker} RAYCAST_LINKS_WITH_${linker})
  if(NOT RAYCAST_LINKS_WITH_${linker})
    message(STATUS "deal.II asks for the linker ${linker}, which is missing. Using the default one.")
    string(REPLACE -fuse-ld=${linker} "" DEAL_II_LINKER_FLAGS "${DEAL_II_LINKER_FLAGS}")
  endif()
endif()

# deal.II's targets, or in 9.4 its flags, raise the standard of the code that includes its headers.
set(CMAKE_CXX_STANDARD 17)
if(DEAL_II_CXX_FLAGS MATCHES "-std=(c|gnu)\\+\\+2")
  set(CMAKE_CXX_STANDARD 20)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra)
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # deal.II's flags may be meant for GCC.
  add_compile_options(-Wno-unknown-warning-option -Qunused-arguments)
endif()
if(RAYCAST_WERROR)
  add_compile_options(-Werror)
endif()
if(RAYCAST_DEBUG_SYMBOLS)
  add_compile_options(-g)
endif()
if(RAYCAST_SANITIZE)
  add_compile_options(-fsanitize=${RAYCAST_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${RAYCAST_SANITIZE})
endif()

# Gives a target the flags of code that does not include deal.II. Ranks on different processors must
# agree on scalar predicates, so the compiler may not fuse multiplications and additions by itself.
function(raycast_plain_flags target)
  target_include_directories(${target} PRIVATE ${dealii_raycast_SOURCE_DIR}/source
                                               ${dealii_raycast_SOURCE_DIR}/include)
  target_compile_options(${target} PRIVATE -O2 -fno-math-errno -ffp-contract=off)
endfunction()

# Gives a target the flags of code that includes deal.II, at an optimisation level such as -O2.
function(raycast_dealii_flags target variant level)
  string(TOUPPER ${variant} upper)
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${upper}}")
  list(FILTER flags EXCLUDE REGEX "^-O.?$")
  if(level STREQUAL "-O0")
    list(FILTER flags EXCLUDE REGEX "_FORTIFY_SOURCE")
  endif()
  target_compile_options(${target} PRIVATE ${flags} ${level} -ffp-contract=off)
  target_include_directories(${target} PRIVATE ${dealii_raycast_SOURCE_DIR}/source
                                               ${dealii_raycast_SOURCE_DIR}/include)
  if(DEAL_II_VERSION VERSION_LESS 9.5)
    target_compile_definitions(${target} PRIVATE ${DEAL_II_USER_DEFINITIONS}
                                                 ${DEAL_II_USER_DEFINITIONS_${upper}})
    target_include_directories(${target} SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
  else()
    target_link_libraries(${target} PRIVATE ${DEAL_II_TARGET_${upper}})
  endif()
endfunction()

# Links a program or a shared library to one variant of deal.II.
function(raycast_link_dealii target variant)
  string(TOUPPER ${variant} upper)
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_LINKER_FLAGS} ${DEAL_II_LINKER_FLAGS_${upper}}")
  target_link_options(${target} PRIVATE ${flags})
  target_link_libraries(${target} PRIVATE ${DEAL_II_TARGET_${upper}})
endfunction()
