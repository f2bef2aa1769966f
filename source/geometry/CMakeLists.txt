raycast_add_stage(geometry SOURCES bounds.cc footprint.cc net.cc shape.cc USES base OPTIONS -O3)
