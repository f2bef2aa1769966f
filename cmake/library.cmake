# The stages under source/, and the libraries made of them.

# raycast_add_stage(<name> [DEAL_II] [SOURCES ...] [USES <stage>...] [LINK <target>...]
#                   [OPTIONS <flag>...] [DEFINITIONS ...] [INCLUDES <folder>...])
#
# Declares one folder of source/. A stage is compiled once and optimised, or with DEAL_II once for
# each variant. USES names the stages whose compiled code it calls; LINK names outside libraries,
# such as hwy::hwy, raycast_mpi or raycast_p4est. A test can link the archive raycast_<name> alone.
function(raycast_add_stage name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "DEAL_II" "" "SOURCES;USES;LINK;OPTIONS;DEFINITIONS;INCLUDES")
  list(TRANSFORM arg_USES PREPEND raycast_)
  if(NOT arg_SOURCES)
    add_library(raycast_${name} INTERFACE)
    target_link_libraries(raycast_${name} INTERFACE ${arg_USES} ${arg_LINK})
    return()
  endif()

  set(variants Plain)
  set(active Plain)
  if(arg_DEAL_II)
    set(variants ${RAYCAST_VARIANTS})
    set(active ${RAYCAST_ACTIVE_VARIANT})
  endif()
  foreach(variant IN LISTS variants)
    string(TOLOWER raycast_${name}_${variant} objects)
    add_library(${objects} OBJECT ${arg_SOURCES})
    if(variant STREQUAL "Plain")
      raycast_plain_flags(${objects})
    elseif(variant STREQUAL "Debug")
      raycast_dealii_flags(${objects} Debug -Og)
    else()
      raycast_dealii_flags(${objects} Release -O2)
    endif()
    target_compile_options(${objects} PRIVATE $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>
                                              ${arg_OPTIONS})
    target_compile_definitions(${objects} PRIVATE ${arg_DEFINITIONS})
    target_include_directories(${objects} PRIVATE ${arg_INCLUDES})
    target_link_libraries(${objects} PRIVATE ${arg_LINK})
    set_property(GLOBAL APPEND PROPERTY RAYCAST_OBJECTS_${variant} $<TARGET_OBJECTS:${objects}>)
  endforeach()
  set_property(GLOBAL APPEND PROPERTY RAYCAST_OUTSIDE_LIBRARIES ${arg_LINK})

  string(TOLOWER raycast_${name}_${active} objects)
  add_library(raycast_${name} STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:${objects}>)
  target_link_libraries(raycast_${name} PUBLIC ${arg_USES} ${arg_LINK} Threads::Threads)
endfunction()

# Appends to the variable <list> a generated file that defines the function <name> of <header>, which
# returns the bytes of <file>.
function(raycast_embed list header name file)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cc)
  set(script ${dealii_raycast_SOURCE_DIR}/cmake/embed.cmake)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DHEADER=${header} -DNAME=${name} -DINPUT=${file} -DOUTPUT=${source}
                             -P ${script}
    DEPENDS ${file} ${script} VERBATIM)
  set(${list} ${${list}} ${source} PARENT_SCOPE)
endfunction()

# Makes one shared library of all stages for each variant, and points dealii_raycast::dealii_raycast
# to the one in use.
function(raycast_add_library)
  get_property(plain_objects GLOBAL PROPERTY RAYCAST_OBJECTS_Plain)
  get_property(outside GLOBAL PROPERTY RAYCAST_OUTSIDE_LIBRARIES)
  # These two come with deal.II, whose variants may each have a p4est of their own.
  list(REMOVE_ITEM outside raycast_mpi raycast_p4est)
  foreach(variant IN LISTS RAYCAST_VARIANTS)
    string(TOLOWER ${variant} lower)
    set(library dealii_raycast_${lower})
    get_property(objects GLOBAL PROPERTY RAYCAST_OBJECTS_${variant})
    add_library(${library} SHARED ${plain_objects} ${objects})
    add_library(dealii_raycast::${lower} ALIAS ${library})
    target_include_directories(${library} INTERFACE
      $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_compile_features(${library} INTERFACE cxx_std_17)
    target_link_libraries(${library} PRIVATE ${outside} Threads::Threads)
    raycast_link_dealii(${library} ${variant})
    if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
      # Otherwise a debug program's unoptimised copies of inline functions replace ours.
      target_link_options(${library} PRIVATE LINKER:-Bsymbolic-functions)
    endif()
    set_target_properties(${library} PROPERTIES
      OUTPUT_NAME dealii_raycast$<$<STREQUAL:${variant},Debug>:.g>
      EXPORT_NAME ${lower}
      VERSION ${PROJECT_VERSION}
      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
      INSTALL_RPATH_USE_LINK_PATH ON)
  endforeach()
  string(TOLOWER dealii_raycast_${RAYCAST_ACTIVE_VARIANT} library)
  add_library(dealii_raycast::dealii_raycast ALIAS ${library})
endfunction()
