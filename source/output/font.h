#pragma once

#include "output/drawing.h"

#include <memory>
#include <string_view>

namespace dealii_raycast::detail
{
/// The font that is built into the library. Sizes are those of the em, in pixels. One object serves
/// one thread.
class Font
{
public:
  Font();
  ~Font();

  /// The distance from the start of @p text to the end of each of its characters, in ems.
  std::vector<double> ends(std::u32string_view text) const;

  /// One line, with the origin at the start of its baseline, and a rim of @p rim_width around it.
  Drawing draw(std::u32string_view text, double size, const Paint &ink, double rim_width,
               const Paint &rim) const;

private:
  struct Handles;
  std::unique_ptr<Handles> handles;
};

/// The bytes of the font file, which the build puts into the library.
std::string_view embedded_font();
} // namespace dealii_raycast::detail
