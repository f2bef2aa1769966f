#pragma once

#include "output/font.h"

#include <string>

namespace dealii_raycast::detail
{
Paint to_paint(const Rgb &color);

/// Draws text and lines of one size, in black or white with a rim of the background's colour. The
/// rim is not seen on the background, and keeps the ink legible over the picture.
class Pen
{
public:
  /// The height of digits and capitals, in ems.
  static constexpr double cap_height = 0.73;

  Pen(const Font &font, double em, const Rgb &background);

  Pen scaled(double factor) const;

  /// Text with a smaller em, in pixels, could not be read, and is left out.
  static constexpr double least_em = 6;
  bool writes() const { return em >= least_em; }

  double size() const { return em; }
  int pixels(double ems) const { return static_cast<int>(std::lround(ems * em)); }
  int line_width() const { return std::max(1, pixels(0.055)); }
  int rim_width() const { return std::max(1, pixels(0.08)); }
  const Paint &ink_paint() const { return ink; }
  const Paint &rim_paint() const { return rim; }

  double width(const std::string &text) const;

  /// One line, with the origin on its baseline: at the start if @p anchor is 0, and the end if 1.
  Drawing text(const std::string &text, double anchor = 0) const;

  /// As text(), but smaller or cut short if it would be wider than @p room.
  Drawing text_within(const std::string &text, double room, double anchor) const;

  /// Breaks @p text at its line ends and where it is wider than @p room. An ellipsis stands for
  /// what is beyond @p max_lines.
  std::vector<std::string> wrap(const std::string &text, double room, std::size_t max_lines) const;

  /// Adds a rectangle of ink.
  void fill(Drawing &drawing, const Rect &rect) const;

private:
  const Font *font;
  double em;
  Paint ink, rim;
};
} // namespace dealii_raycast::detail
