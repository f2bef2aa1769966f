raycast_add_test(test_color SOURCES color_scale.cc preset.cc STAGES color)
