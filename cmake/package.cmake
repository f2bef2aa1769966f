# What cmake --install and CPack deliver.

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dealii_raycast)

# One export file for each variant, so that the two can be installed from different builds.
foreach(variant IN LISTS RAYCAST_VARIANTS)
  string(TOLOWER ${variant} lower)
  install(TARGETS dealii_raycast_${lower} EXPORT ${lower})
  install(EXPORT ${lower} NAMESPACE dealii_raycast:: DESTINATION ${config_folder})
endforeach()

include(CMakePackageConfigHelpers)
configure_file(cmake/dealii_raycastConfig.cmake.in package/dealii_raycastConfig.cmake @ONLY)
write_basic_package_version_file(package/dealii_raycastConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/package/dealii_raycastConfig.cmake
              ${PROJECT_BINARY_DIR}/package/dealii_raycastConfigVersion.cmake
              cmake/check_variants.cmake
        DESTINATION ${config_folder})

install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs tutorial TYPE DOC OPTIONAL)

set(CPACK_PACKAGE_NAME dealii-raycast)
set(CPACK_PACKAGE_VENDOR "The dealii-raycast project")
set(CPACK_PACKAGE_CONTACT "The dealii-raycast project")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_GENERATOR TGZ)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "${PROJECT_SOURCE_DIR}/build[^/]*/")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libdeal.ii-dev)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
