# Like the elements, these are free of deal.II.
raycast_add_stage(input_patches SOURCES patch_grid.cc patch_readers.cc patches.cc
                  USES input_elements LINK raycast_mpi)
