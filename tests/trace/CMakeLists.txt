raycast_add_test(test_trace SOURCES geometry.cc surfaces.cc test_mesh.cc volumes.cc
                 STAGES trace OPTIMIZE -O2)
