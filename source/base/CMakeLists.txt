raycast_add_stage(base SOURCES large_vector.cc words.cc)
