raycast_add_stage(geometry SOURCES bounds.cc box_tree.cc cell_kind.cc footprint.cc net.cc shape.cc simplex_basis.cc USES base OPTIONS -O3)
