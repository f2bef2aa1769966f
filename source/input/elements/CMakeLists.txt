# These numerics are free of deal.II, and so are optimised in both variants.
raycast_add_stage(input_elements
  SOURCES cell_nodes.cc cell_shapes.cc element_maker.cc exposed_faces.cc field_table.cc
          hanging_fit.cc jump_search.cc local_values.cc nodal_basis.cc ordered_append.cc
          slot_sampler.cc
  USES comm geometry LINK raycast_mpi)
