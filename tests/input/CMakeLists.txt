raycast_add_test(test_input_numerics SOURCES numerics.cc STAGES input_elements)
raycast_add_test(test_input_serial DEAL_II SOURCES serial.cc STAGES input)
raycast_add_test(test_input_distributed DEAL_II SOURCES distributed.cc STAGES input RANKS 1 3 7)
raycast_add_test(test_input_rendered DEAL_II SOURCES rendered.cc RANKS 1 3)
