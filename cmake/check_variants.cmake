# Refuses a project in which a target links one variant of deal.II and the other variant of
# dealii-raycast. Such a program would load both deal.II libraries, and crash. The check runs when the
# top-level CMakeLists.txt has been read, and is part of the installed package too.

function(dealii_raycast_check_target target debug_dealii release_dealii)
  get_target_property(libraries ${target} LINK_LIBRARIES)
  get_property(default GLOBAL PROPERTY DEALII_RAYCAST_DEFAULT_VARIANT)
  if(dealii_raycast::dealii_raycast IN_LIST libraries)
    set(ours ${default})
  elseif(dealii_raycast::debug IN_LIST libraries)
    set(ours debug)
  elseif(dealii_raycast::release IN_LIST libraries)
    set(ours release)
  else()
    return()
  endif()
  foreach(theirs debug release)
    if("${${theirs}_dealii}" IN_LIST libraries AND NOT theirs STREQUAL ours)
      message(FATAL_ERROR
        "The target ${target} links the ${theirs} variant of deal.II and the ${ours} variant of "
        "dealii-raycast. The two variants cannot be mixed. dealii_raycast::dealii_raycast follows "
        "CMAKE_BUILD_TYPE: change that, or link dealii_raycast::${theirs} to this target.")
    endif()
  endforeach()
endfunction()

function(dealii_raycast_check_directory directory)
  get_directory_property(debug_dealii DIRECTORY ${directory} DEFINITION DEAL_II_TARGET_DEBUG)
  get_directory_property(release_dealii DIRECTORY ${directory} DEFINITION DEAL_II_TARGET_RELEASE)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    dealii_raycast_check_target(${target} "${debug_dealii}" "${release_dealii}")
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    dealii_raycast_check_directory(${child})
  endforeach()
endfunction()

# Says that dealii_raycast::dealii_raycast stands for this variant, and schedules the check.
function(dealii_raycast_check_variants default)
  set_property(GLOBAL PROPERTY DEALII_RAYCAST_DEFAULT_VARIANT ${default})
  cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR}
                 CALL dealii_raycast_check_directory ${CMAKE_SOURCE_DIR})
endfunction()
