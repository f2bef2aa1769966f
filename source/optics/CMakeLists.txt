raycast_add_stage(optics SOURCES fragment.cc ramp.cc segment_algebra.cc USES base)
