# scripts/check-package builds this program against the packages. The target is here for scripts/lint.
raycast_add_program(package_program DEAL_II OPTIMIZE -O0 SOURCES program/program.cc)
set_target_properties(package_program PROPERTIES EXCLUDE_FROM_ALL ON)
