#include "output/color_bar.h"

#include "output/ticks.h"

namespace dealii_raycast::detail
{
namespace
{
/// In ems.
constexpr double tick_length = 0.3, label_gap = 0.55, label_pitch = 1.9;

/// In ems. A wider name would stick out of an upright bar's column, and runs along the bar instead.
constexpr double widest_name_above = 4.1;

/// Draws a bar. Distances along it count from the end with the lowest value, and those across it
/// towards the labels.
class BarArtist
{
public:
  BarArtist(const Pen &pen, const ColorLegend &legend, int length, int thickness)
      : pen(pen), legend(legend), length(length), thickness(thickness)
  {
  }

  Drawing draw()
  {
    draw_strip();
    if (pen.writes())
    {
      const Ticks ticks = ticks_that_fit();
      const bool with_minor = !marks_crowd(ticks);
      for (const Tick &tick : ticks.marks)
        if (with_minor || !tick.label.empty())
          draw_tick(tick);
      legend.horizontal ? name_horizontal_bar(ticks.note) : name_upright_bar(ticks.note);
    }
    return std::move(drawing);
  }

private:
  Rect rect(int from, int to, int inner, int outer) const
  {
    return legend.horizontal ? Rect{from, inner, to, outer}
                             : Rect{inner, length - to, outer, length - from};
  }

  double value_at(double w) const
  {
    const std::vector<double> &categories = legend.categories;
    return categories.empty() ? legend.spacing.value_at(w, legend.range)
                              : categories[std::size_t(w * double(categories.size()))];
  }

  void draw_strip()
  {
    const int line = pen.line_width();
    pen.fill(drawing, rect(-line, length + line, -line, thickness + line));
    for (int i = 0; i < length; ++i)
      drawing.add({rect(i, i + 1, 0, thickness),
                   {},
                   to_paint(legend.table.at(value_at((i + 0.5) / length)).color),
                   false});
  }

  bool labels_collide(const Ticks &ticks) const
  {
    double end = -infinity;
    for (const Tick &tick : ticks.marks)
      if (!tick.label.empty())
      {
        const double reach =
            legend.horizontal ? 0.5 * pen.width(tick.label) + 0.5 * pen.size() : 0.65 * pen.size();
        if (tick.position * length - reach < end)
          return true;
        end = tick.position * length + reach;
      }
    return false;
  }

  bool marks_crowd(const Ticks &ticks) const
  {
    const auto too_near = [&](const Tick &a, const Tick &b)
    { return (b.position - a.position) * length < 2 * pen.line_width(); };
    return std::adjacent_find(ticks.marks.begin(), ticks.marks.end(), too_near) !=
           ticks.marks.end();
  }

  /// All categories have a label if there is room, or else every second, and so on.
  Ticks category_ticks() const
  {
    const std::size_t n = legend.categories.size();
    Ticks ticks;
    for (std::size_t stride = 1 + std::size_t(double(n) * pen.size() / length);
         ticks.marks.empty() || labels_collide(ticks); ++stride)
    {
      ticks.marks.clear();
      for (std::size_t i = 0; i < n; i += stride)
        ticks.marks.push_back({(double(i) + 0.5) / double(n), typeset(legend.categories[i], 10)});
    }
    return ticks;
  }

  Ticks ticks_that_fit() const
  {
    if (!legend.categories.empty())
      return category_ticks();
    auto max_labels =
        static_cast<unsigned int>(std::clamp(1 + length / (label_pitch * pen.size()), 2.0, 9.0));
    Ticks ticks = choose_ticks(legend.range, legend.spacing, max_labels);
    while (labels_collide(ticks) && max_labels > 2)
      ticks = choose_ticks(legend.range, legend.spacing, --max_labels);
    for (std::size_t i = ticks.marks.size(); labels_collide(ticks);)
      ticks.marks[--i].label.clear();
    return ticks;
  }

  void draw_tick(const Tick &tick)
  {
    // The ticks at the ends continue the frame.
    const int line = pen.line_width(), edge = thickness + line;
    const int from = static_cast<int>(std::lround(tick.position * (length + line))) - line;
    const int reach = pen.pixels(tick.label.empty() ? 0.55 * tick_length : tick_length);
    const Rect mark = rect(from, from + line, edge, edge + reach);
    pen.fill(drawing, mark);
    if (legend.horizontal)
      drawing.add(pen.text(tick.label, 0.5), mark.x0 + line / 2,
                  edge + pen.pixels(label_gap + Pen::cap_height));
    else
      drawing.add(pen.text(tick.label), edge + pen.pixels(label_gap),
                  mark.y0 + (line + pen.pixels(Pen::cap_height)) / 2);
  }

  void name_horizontal_bar(const std::string &note)
  {
    drawing.add(pen.text_within(legend.name, length, 0.5), length / 2, -pen.pixels(0.55));
    drawing.add(pen.text(note), length + pen.pixels(0.6),
                (thickness + pen.pixels(Pen::cap_height)) / 2);
  }

  /// A short name stands above the strip, and a long one runs along it.
  void name_upright_bar(const std::string &note)
  {
    const int line = pen.line_width(), baseline = -pen.pixels(note.empty() ? 0.9 : 1.05);
    drawing.add(pen.text(note), -line, baseline);
    const double width = pen.width(legend.name);
    if (!name_runs_along(pen, legend))
      drawing.add(pen.text(legend.name), std::max(-line, static_cast<int>((thickness - width) / 2)),
                  baseline - (note.empty() ? 0 : pen.pixels(1.3)));
    else
      drawing.add(pen.text_within(legend.name, length, 0.5).turned(), -pen.pixels(0.55),
                  length / 2);
  }

  const Pen &pen;
  const ColorLegend &legend;
  int length, thickness;
  Drawing drawing;
};
} // namespace

bool name_runs_along(const Pen &pen, const ColorLegend &legend)
{
  return !legend.horizontal && pen.width(legend.name) > widest_name_above * pen.size();
}

Drawing draw_color_bar(const Pen &pen, const ColorLegend &legend, int length, int thickness)
{
  return BarArtist(pen, legend, std::max(length, 2), std::max(thickness, 1)).draw();
}
} // namespace dealii_raycast::detail
