raycast_add_stage(api DEAL_II SOURCES raycast_out.cc raycast_out_base.cc renderer.cc
                  USES parameters pipeline view)
