raycast_add_stage(trace SOURCES bounds.cc footprint.cc net.cc shape.cc USES optics LINK hwy::hwy
                  OPTIONS -O3)
