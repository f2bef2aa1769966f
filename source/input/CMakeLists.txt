add_subdirectory(elements)
add_subdirectory(glyphs)
raycast_add_stage(input DEAL_II
  SOURCES readers/data_vector.cc readers/field_reader.cc readers/mesh_reader.cc
          guarded.cc raycast_input.cc task_pool.cc
  USES input_elements input_glyphs)
