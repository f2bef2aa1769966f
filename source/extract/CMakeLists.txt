# The numerics are free of deal.II, and so are optimised in both variants.
raycast_add_stage(nets
  SOURCES exposed_faces.cc field_table.cc frame.cc geometry.cc hanging_fit.cc local_values.cc
          nodal_basis.cc ordered_append.cc slot_sampler.cc sparse_exchange.cc
  USES trace parallel LINK raycast_mpi)
raycast_add_stage(extract DEAL_II
  SOURCES data_vector.cc field_reader.cc mesh_reader.cc raycast_input.cc task_pool.cc
  USES nets)
