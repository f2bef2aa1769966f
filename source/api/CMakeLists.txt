raycast_add_stage(api DEAL_II SOURCES memory_check.cc raycast_out.cc raycast_out_base.cc renderer.cc
                  USES parameters pipeline view)
