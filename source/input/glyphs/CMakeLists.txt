# Like the elements, these are free of deal.II.
raycast_add_stage(input_glyphs
  SOURCES arrows.cc cell_finder.cc even_lines.cc even_points.cc flow_step.cc line_tracer.cc
          open_cell.cc point_set.cc spheres.cc tube.cc
  USES input_elements LINK raycast_mpi)
