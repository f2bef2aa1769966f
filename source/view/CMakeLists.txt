raycast_add_stage(view DEAL_II
  SOURCES
    # What a view can hold, and the table of its options
    parts/camera.cc parts/camera_pose.cc parts/check_limits.cc parts/colors.cc parts/view_parts.cc
    # The three steps of a view: checked, completed, scene
    check/check_view.cc check/field_names.cc check/view_digest.cc
    complete/camera_fit.cc complete/clipped_boxes.cc complete/complete_layers.cc
    complete/complete_graphs.cc complete/complete_view.cc complete/make_glyphs.cc
    complete/opacities.cc complete/sampling.cc complete/survey.cc complete/value_range.cc
    make_scene.cc user_optics_adapter.cc
    # What a view did not show
    empty_layers.cc
  USES color forest input series)
