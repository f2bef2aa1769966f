set(sources annotations.cc bands.cc color_bar.cc drawing.cc file_system.cc frame_table.cc
            held_values.cc image_files.cc overlay.cc pen.cc pending_file.cc pixel_format.cc
            series_folder.cc shared_file.cc ticks.cc triad.cc viewer.cc)
set(libraries raycast_mpi nlohmann_json::nlohmann_json)

# Adds a source that defines the function <name> of embedded.h.
function(raycast_embed name file)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cc)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${file} -DOUTPUT=${source}
                             -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${file} embed.cmake VERBATIM)
  set(sources ${sources} ${source} PARENT_SCOPE)
endfunction()

raycast_embed(embedded_viewer ${CMAKE_CURRENT_SOURCE_DIR}/viewer.html)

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
  raycast_embed(embedded_font ${RAYCAST_FONT})
  list(APPEND sources font.cc)
  list(APPEND libraries Freetype::Freetype)
else()
  list(APPEND sources font_missing.cc)
endif()

raycast_add_stage(output SOURCES ${sources} USES base color parallel LINK ${libraries}
  DEFINITIONS RAYCAST_HAVE_PNG=$<BOOL:${RAYCAST_HAVE_PNG}> RAYCAST_HAVE_FREETYPE=${have_text})
