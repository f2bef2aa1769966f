raycast_add_test(test_optics SOURCES algebra.cc fragments.cc schemes.cc STAGES optics LINK hwy::hwy)
