raycast_add_program(gallery DEAL_II SOURCES gallery.cc views.cc)
