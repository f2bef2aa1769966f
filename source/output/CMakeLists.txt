set(sources annotations.cc axes.cc bands.cc color_bar.cc drawing.cc file_system.cc image_files.cc
            overlay.cc pen.cc pending_file.cc pixel_format.cc shared_file.cc ticks.cc triad.cc)
set(libraries raycast_mpi)

if(RAYCAST_HAVE_PNG)
  list(APPEND sources png_encoder.cc)
  list(APPEND libraries PNG::PNG)
endif()

set(have_text 0)
if(RAYCAST_HAVE_FREETYPE)
  find_file(RAYCAST_FONT DejaVuSans.ttf
    PATHS /usr/share/fonts /usr/local/share/fonts $ENV{HOME}/.fonts $ENV{HOME}/Library/Fonts
    PATH_SUFFIXES truetype/dejavu truetype dejavu dejavu-sans-fonts TTF
    DOC "The TrueType or OpenType font to embed for annotations")
  if(RAYCAST_FONT)
    set(have_text 1)
  else()
    message(WARNING "No font was found, so there will be no annotations. Install DejaVu Sans (on "
                    "Debian: fonts-dejavu-core), or name a font file with -DRAYCAST_FONT=...")
  endif()
endif()
if(have_text)
  raycast_embed(sources output/font.h embedded_font ${RAYCAST_FONT})
  list(APPEND sources font.cc)
  list(APPEND libraries Freetype::Freetype)
else()
  list(APPEND sources font_missing.cc)
endif()

raycast_add_stage(output SOURCES ${sources} USES comm LINK ${libraries}
  DEFINITIONS RAYCAST_HAVE_PNG=$<BOOL:${RAYCAST_HAVE_PNG}> RAYCAST_HAVE_FREETYPE=${have_text})
