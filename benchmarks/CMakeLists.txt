raycast_add_program(frame DEAL_II OPTIMIZE -O1 SOURCES frame.cc frame_case.cc measure.cc
                    LINK raycast_problems nlohmann_json::nlohmann_json)
raycast_add_run(frame COMMAND frame peak --size 64 --repeat 1 --data-out --error 200 RANKS 2)
