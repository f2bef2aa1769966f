raycast_add_stage(parameters DEAL_II
  SOURCES
    # From text, or from a ParameterHandler, to a tree of names and values
    handler_bridge.cc parameter_section.cc parameter_tree.cc parameter_values.cc
    # From that tree to views
    view_arguments.cc view_file.cc view_reader.cc view_schema.cc
  USES view
  LINK nlohmann_json::nlohmann_json)
