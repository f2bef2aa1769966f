raycast_add_stage(scene USES geometry optics)
