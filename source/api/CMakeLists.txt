raycast_add_stage(api DEAL_II
  SOURCES
    # The public types
    camera.cc colors.cc errors.cc raycast_out.cc raycast_out_base.cc view_parts.cc
    # From views to scenes
    agreement.cc camera_fit.cc camera_pose.cc renderer.cc scene_builder.cc scene_layers.cc survey.cc
    user_optics_adapter.cc value_range.cc view_checks.cc
    # From parameters to views
    handler_bridge.cc parameter_section.cc parameter_tree.cc parameter_values.cc view_file.cc
    view_reader.cc view_schema.cc
  USES color extract output parallel
  LINK nlohmann_json::nlohmann_json)
