#include "output/overlay.h"

#include "output/axes.h"
#include "output/color_bar.h"
#include "output/ticks.h"
#include "output/triad.h"

namespace dealii_raycast::detail
{
namespace
{
/// In ems: the margin of the image, the room of a column of upright bars and of a row of horizontal
/// ones, the thickness of a strip, and the distance of baselines.
constexpr double margin = 0.6, column_width = 5.6, row_height = 4.6, strip = 0.9, leading = 1.25;
constexpr double title_scale = 1.15;
constexpr double sample_length = 1.4; ///< Of the line before a name in the legend, in ems.
constexpr int bars_per_column = 3, bars_per_row = 2;

/// Text grows with the image, but stays legible in a small one for as long as there is room.
double em_of(const Annotations &annotations, double width, double height)
{
  const double side = std::min(width, height);
  constexpr double usual_ems_per_side = 35, ems_per_small_side = 20, least_ems_per_side = 10;
  constexpr double legible_em = 10; // In pixels.
  const double em =
      std::max(side / usual_ems_per_side, std::min(legible_em, side / ems_per_small_side));
  return std::min(annotations.text_scale * em, side / least_ems_per_side);
}

/// Where things go. It depends on no number that changes during a run, so nothing jumps in a film.
/// The small lengths given to Pen::pixels() are gaps in ems, which affect only the looks.
class Layout
{
public:
  Layout(const Annotations &annotations, int width, int height, const Rgb &background)
      : annotations(annotations), image{0, 0, width, height},
        pen(font, em_of(annotations, width, height), background)
  {
    for (const ColorLegend &bar : annotations.color_bars)
      if (!bar.position)
        ++(bar.horizontal ? n_horizontal : n_upright);
    // Bars may take half of the image.
    const int n_columns = (n_upright + bars_per_column - 1) / bars_per_column;
    const int n_rows = (n_horizontal + bars_per_row - 1) / bars_per_row;
    pen = pen.scaled(1 / std::max({1.0, 2 * n_columns * column_pitch * pen.size() / width,
                                   2 * n_rows * row_height * pen.size() / height}));

    // The title has at most four lines, and takes at most a quarter of the height.
    if (title_pen().writes())
      title = title_pen().wrap(annotations.title, width - 2 * pen.pixels(margin),
                               std::clamp(int(height / (4 * leading * title_pen().size())), 1, 4));
    free = image;
    free.y0 = title.empty() ? 0 : title_baseline(title.size() - 1) + pen.pixels(margin);
    const bool names_at_left = std::any_of(
        annotations.color_bars.begin(), annotations.color_bars.end(),
        [&](const ColorLegend &bar) { return !bar.position && name_runs_along(pen, bar); });
    if (n_columns > 0)
      free.x1 -= pen.pixels((n_columns - 1) * column_pitch +
                            (names_at_left ? column_pitch : column_width));
    free.y1 -= pen.pixels(n_rows * row_height);

    double widest_name = 0;
    for (const LegendEntry &entry : annotations.legend)
      widest_name = std::max(widest_name, pen.width(entry.name));
    if (!annotations.legend.empty() && pen.writes())
    {
      free.x1 -=
          int(std::min(widest_name + (sample_length + 2 * margin) * pen.size(), 0.3 * width));
      // The time would lie on the frame of the graphs.
      free.y0 = std::max(free.y0, pen.pixels(1.6));
    }
  }

  Rect free_area() const
  {
    return annotations.axes ? room_for_box(pen, *annotations.axes, free) : free;
  }

  AxesDrawing axes() const
  {
    return annotations.axes ? draw_axes(pen, *annotations.axes, free) : AxesDrawing();
  }

  Drawing draw()
  {
    overlay = axes().outside;
    int i_upright = 0, i_horizontal = 0;
    for (const ColorLegend &bar : annotations.color_bars)
      if (bar.position)
        add_placed_bar(bar, *bar.position);
      else if (bar.horizontal)
        add_horizontal_bar(bar, i_horizontal++);
      else
        add_upright_bar(bar, i_upright++);
    for (std::size_t i = 0; i < annotations.legend.size() && pen.writes(); ++i)
      add_legend_entry(annotations.legend[i], free.y0 + pen.pixels(2 + leading * double(i)));
    for (std::size_t i = 0; i < title.size(); ++i)
      add_within(image, title_pen().text(title[i], 0.5), image.x1 / 2, title_baseline(i));
    if (annotations.time)
      add_time(*annotations.time);
    if (annotations.triad && pen.size() >= 3)
      add_within(image, draw_triad(pen, *annotations.triad), pen.pixels(triad_reach + 0.2),
                 image.y1 - pen.pixels(triad_reach + 0.2));
    return std::move(overlay);
  }

private:
  /// A column with room for names that run along their strips.
  static constexpr double column_pitch = column_width + 1.2;

  Pen title_pen() const { return pen.scaled(title_scale); }

  int title_baseline(std::size_t line) const
  {
    return pen.pixels(margin + title_scale * (0.85 + leading * double(line)));
  }

  /// Adds @p drawing as near to (@p x, @p y) as @p area lets it lie, if it fits there.
  bool add_within(const Rect &area, Drawing drawing, int x, int y)
  {
    const Rect box = drawing.bounds();
    if (drawing.width() > area.x1 - area.x0 || drawing.height() > area.y1 - area.y0)
      return false;
    overlay.add(std::move(drawing), std::clamp(x, area.x0 - box.x0, area.x1 - box.x1),
                std::clamp(y, area.y0 - box.y0, area.y1 - box.y1));
    return true;
  }

  void add_legend_entry(const LegendEntry &entry, int baseline)
  {
    if (baseline >= image.y1)
      return;
    const int start = free.x1 + pen.pixels(sample_length + 0.5 * margin),
              top = baseline - pen.pixels(0.42);
    overlay.add({{free.x1, top, free.x1 + pen.pixels(sample_length), top + 3 * pen.line_width()},
                 {},
                 to_paint(entry.color)});
    add_within(image, pen.text_within(entry.name, image.x1 - start - 0.5 * margin * pen.size(), 0),
               start, baseline);
  }

  /// The time shares the title's first line if they cannot meet.
  void add_time(double time)
  {
    constexpr double room_for_time = 10; // In ems.
    const bool beside =
        title.empty() || image.x1 - title_pen().width(title[0]) > 2 * pen.pixels(room_for_time);
    add_within(image, pen.text("t = " + typeset(time)), pen.pixels(margin + 0.2),
               title_baseline(beside ? 0 : title.size()));
  }

  /// Centres the strip at (@p x, @p y), and shrinks the bar until it fits into @p area.
  void add_bar(const ColorLegend &bar, Rect area, double x, double y, double automatic_length)
  {
    const int gap = pen.pixels(0.25);
    area = intersection(area, {gap, gap, image.x1 - gap, image.y1 - gap});
    const double side = bar.horizontal ? image.x1 : image.y1;
    double length = bar.length > 0 ? bar.length * side : automatic_length;
    double thickness =
        bar.thickness > 0 ? bar.thickness * std::min(image.x1, image.y1) : strip * pen.size();

    // A strip that is long against its text is shortened. Otherwise its text and width shrink.
    constexpr double least_length = 8, least_size = 0.1; // In pixels.
    constexpr double long_strip = 5;                     // In ems.
    for (Pen own = pen; length >= least_length;)
    {
      Drawing drawing = draw_color_bar(own, bar, int(length), int(std::max(thickness, 2.0)));
      const bool too_long = bar.horizontal ? drawing.width() > area.x1 - area.x0
                                           : drawing.height() > area.y1 - area.y0;
      if (add_within(area, std::move(drawing), int(x - 0.5 * (bar.horizontal ? length : thickness)),
                     int(y - 0.5 * (bar.horizontal ? thickness : length))))
        return;
      if (too_long && (length > long_strip * own.size() || !own.writes()))
        length *= 0.95;
      else if (own.size() < least_size)
        return;
      else
      {
        own = own.scaled(0.9);
        thickness *= 0.9;
      }
    }
  }

  void add_placed_bar(const ColorLegend &bar, const std::array<double, 2> &position)
  {
    add_bar(bar, image, position[0] * image.x1, (1 - position[1]) * image.y1,
            0.5 * (bar.horizontal ? image.x1 : image.y1));
  }

  void add_upright_bar(const ColorLegend &bar, int index)
  {
    const int column = index / bars_per_column, row = index % bars_per_column;
    const int n = std::min(bars_per_column, n_upright - column * bars_per_column);
    const int height = (free.y1 - free.y0) / n, top = free.y0 + row * height;
    const int right = image.x1 - pen.pixels(column * column_pitch);
    const double length =
        std::min(0.56 * image.y1, std::max(height - 4.8 * pen.size(), 0.5 * height));
    add_bar(bar, {0, top, right, top + height},
            right - pen.pixels(column_width - margin - strip / 2),
            top + 0.5 * height + (n > 1 ? pen.size() : 0), length);
  }

  void add_horizontal_bar(const ColorLegend &bar, int index)
  {
    const int row = index / bars_per_row, column = index % bars_per_row;
    const int n = std::min(bars_per_row, n_horizontal - row * bars_per_row);
    const int start = annotations.triad ? pen.pixels(2 * triad_reach) : 0;
    const int width = (image.x1 - start) / n, left = start + column * width;
    const int bottom = image.y1 - pen.pixels(row * row_height);
    add_bar(bar, {left, 0, left + width, bottom}, n == 1 ? 0.5 * free.x1 : left + 0.5 * width,
            bottom - pen.pixels(2.05 + strip / 2), std::min(0.56 * image.x1, 0.72 * width));
  }

  const Annotations &annotations;
  Rect image, free;
  Font font;
  Pen pen;
  int n_upright = 0, n_horizontal = 0;
  std::vector<std::string> title;
  Drawing overlay;
};
} // namespace

Drawing make_overlay(const Annotations &annotations, unsigned int width, unsigned int height,
                     const Rgb &background)
{
  if (annotations.empty())
    return {};
  check_annotations(annotations);
  return Layout(annotations, int(width), int(height), background).draw();
}

std::vector<ImageLine> lines_behind(const Annotations &annotations, unsigned int width,
                                    unsigned int height)
{
  if (!annotations.axes || annotations.axes->flat)
    return {};
  return Layout(annotations, int(width), int(height), {}).axes().behind;
}

Rect free_area(const Annotations &annotations, unsigned int width, unsigned int height)
{
  if (annotations.empty() || width == 0 || height == 0)
    return {0, 0, int(width), int(height)};
  // The bars' tables and ranges need not be known yet.
  Annotations outline = annotations;
  for (ColorLegend &bar : outline.color_bars)
  {
    bar.table.knots.resize(1);
    bar.range = {1, 2};
  }
  check_annotations(outline);
  return Layout(outline, int(width), int(height), {}).free_area();
}
} // namespace dealii_raycast::detail
