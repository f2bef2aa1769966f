#include "output/pen.h"

#include "base/utf8.h"
#include "output/annotations.h"
#include "output/pixel_format.h"

namespace dealii_raycast::detail
{
Paint to_paint(const Rgb &color)
{
  return {to_byte(float(color[0])), to_byte(float(color[1])), to_byte(float(color[2]))};
}

Pen::Pen(const Font &font, double em, const Rgb &background)
    : font(&font), em(em), ink(to_paint(ink_on(background))), rim(to_paint(background))
{
}

Pen Pen::scaled(double factor) const
{
  Pen pen = *this;
  pen.em *= factor;
  return pen;
}

double Pen::width(const std::string &text) const
{
  return text.empty() || !writes() ? 0 : em * font->ends(to_characters(printable(text))).back();
}

Drawing Pen::text(const std::string &text, double anchor) const
{
  Drawing drawing;
  if (writes())
    drawing.add(font->draw(to_characters(printable(text)), em, ink, rim_width(), rim),
                -static_cast<int>(std::lround(anchor * width(text))), 0);
  return drawing;
}

Drawing Pen::text_within(const std::string &text, double room, double anchor) const
{
  if (text.empty() || !writes())
    return {};
  // Text shrinks this far before it is cut short. Both bounds keep a hair clear of rounding.
  constexpr double least_scale = 0.75, hair = 1e-3;
  const double least = std::max(least_scale, (least_em + hair) / em);
  const Pen pen =
      scaled(std::min(1.0, std::max(least, (1 - hair) * room / std::max(width(text), 1.0))));
  return pen.text(pen.wrap(printable(text), room, 1).front(), anchor);
}

std::vector<std::string> Pen::wrap(const std::string &text, double room,
                                   std::size_t max_lines) const
{
  const std::u32string characters = to_characters(text);
  std::vector<std::string> lines;
  for (std::u32string_view rest = characters; !rest.empty() && lines.size() < max_lines;)
  {
    const std::u32string_view paragraph = rest.substr(0, rest.find(U'\n'));
    const std::vector<double> ends = font->ends(paragraph);
    const auto n_within = [&](double ems) -> std::size_t
    {
      return std::find_if(ends.begin(), ends.end(), [&](double end) { return end > ems; }) -
             ends.begin();
    };

    std::size_t n = n_within(room / em);
    const bool cut = lines.size() + 1 == max_lines && n < rest.size() && rest.substr(n) != U"\n";
    if (cut)
      n = n_within(room / em - 1);
    else if (n < paragraph.size())
      n = std::max<std::size_t>(1, std::min(n, paragraph.rfind(U' ', n)));

    lines.emplace_back();
    for (const char32_t character : rest.substr(0, n))
      append_character(lines.back(), character);
    lines.back() += cut ? "…" : "";
    rest.remove_prefix(n < rest.size() && (rest[n] == U' ' || rest[n] == U'\n') ? n + 1 : n);
  }
  return lines;
}

void Pen::fill(Drawing &drawing, const Rect &rect) const
{
  const int r = rim_width();
  drawing.add({{rect.x0 - r, rect.y0 - r, rect.x1 + r, rect.y1 + r}, {}, rim, true});
  drawing.add({rect, {}, ink, false});
}
} // namespace dealii_raycast::detail
