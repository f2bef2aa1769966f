raycast_add_stage(base SOURCES large_vector.cc memory_room.cc messages.cc text_file.cc words.cc)
