add_library(raycast_reference STATIC cell.cc clips.cc closed_form.cc compare.cc hanging.cc mesh.cc
                                     patch.cc polynomial.cc roots.cc shade.cc)
target_compile_options(raycast_reference PRIVATE -O2 -fno-math-errno)
target_include_directories(raycast_reference INTERFACE ${PROJECT_SOURCE_DIR}/tests)
