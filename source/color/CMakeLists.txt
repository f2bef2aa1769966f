raycast_add_stage(color
  SOURCES builtin_scales.cc color_scale.cc color_space.cc control_points.cc
          perceptual_paths.cc polyline.cc preset.cc preset_json.cc preset_xml.cc
  USES base
  LINK nlohmann_json::nlohmann_json pugixml::pugixml)

install(FILES LICENSE-turbo TYPE DOC)
