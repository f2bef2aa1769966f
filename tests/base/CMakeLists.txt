raycast_add_test(test_base SOURCES memory_room.cc words.cc STAGES base)
