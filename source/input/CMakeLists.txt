add_subdirectory(elements)
add_subdirectory(glyphs)
add_subdirectory(patches)
raycast_add_stage(input DEAL_II
  SOURCES readers/data_out_intake.cc readers/data_vector.cc readers/field_reader.cc
          readers/mapped_cells.cc readers/mesh_reader.cc readers/point_intake.cc
          guarded.cc raycast_input.cc task_pool.cc
  USES input_elements input_glyphs input_patches)
