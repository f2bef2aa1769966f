raycast_add_test(test_base SOURCES words.cc STAGES base)
