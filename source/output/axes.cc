#include "output/axes.h"

#include "output/ticks.h"

namespace dealii_raycast::detail
{
namespace
{
/// Numbers are this much smaller than other text.
constexpr double number_scale = 0.8;

/// In ems.
constexpr double tick_length = 0.3, gap = 0.25, shortest_axis = 1;

constexpr unsigned int most_numbers = 7;
constexpr double outline_opacity = 0.75, edge_opacity = 0.4, grid_opacity = 0.17;

/// An edge of the box, along one direction.
struct Edge
{
  unsigned int direction;
  Vec3 start, end;
  unsigned int n_near_sides; ///< Of the two that meet in it. One makes it part of the outline.

  Vec3 at(double share) const { return start + share * (end - start); }
};

/// Text with its place.
struct Label
{
  Drawing text;
  Rect rect;
};

class AxesArtist
{
public:
  AxesArtist(const Pen &pen, const AxesBox &axes, const Rect &area)
      : pen(pen), axes(axes), camera(axes.camera), area(area), box(axes.box)
  {
    // A plot that is zoomed in is framed where it leaves the picture.
    if (axes.flat && !camera.perspective && camera.right.x == 1 && camera.up.y == 1)
    {
      const Rect room = room_for_box(pen, axes, area);
      const auto x_at = [&](int x)
      { return camera.eye.x + (x - 0.5 * camera.width) * camera.pixel_size; };
      const auto y_at = [&](int y)
      { return camera.eye.y - (y - 0.5 * camera.height) * camera.pixel_size; };
      box.lower = {std::max(box.lower.x, x_at(room.x0)), std::max(box.lower.y, y_at(room.y1)),
                   box.lower.z};
      box.upper = {std::min(box.upper.x, x_at(room.x1)), std::min(box.upper.y, y_at(room.y0)),
                   box.upper.z};
    }
  }

  AxesDrawing draw()
  {
    for (unsigned int d = 0; d < 3 && box.lower.x <= box.upper.x && box.lower.y <= box.upper.y; ++d)
    {
      std::optional<Edge> numbered;
      for (const Edge &edge : edges_along(d))
      {
        const std::optional<ImageLine> line = project(edge.start, edge.end);
        if (line && edge.n_near_sides == 0)
          add_behind(*line, edge_opacity);
        if (!line || edge.n_near_sides != 1)
          continue;
        add_outside(*line);
        if (norm(line->to - line->from) >= shortest_axis * pen.size() &&
            (!numbered || merit(edge) > merit(*numbered)))
          numbered = edge;
      }
      if (numbered && pen.scaled(number_scale).writes())
        draw_axis(*numbered);
    }
    return std::move(result);
  }

private:
  /// Whether the eye sees the outside of the lower (0) or the upper (1) side across @p d.
  bool is_near(unsigned int d, unsigned int side) const
  {
    constexpr double edge_on = 1e-9;
    const double outward = side == 0 ? -1 : 1, plane = (side == 0 ? box.lower : box.upper)[d];
    return camera.perspective ? outward * (camera.eye[d] - plane) > 0
                              : -outward * camera.forward[d] > edge_on;
  }

  std::array<Edge, 4> edges_along(unsigned int d) const
  {
    std::array<Edge, 4> edges{};
    for (unsigned int i = 0; i < 4; ++i)
    {
      Edge &edge = edges[i] = {d, box.lower, box.upper, 0};
      for (const unsigned int k : {0, 1})
      {
        const unsigned int other = (d + 1 + k) % 3, side = i >> k & 1;
        edge.start[other] = edge.end[other] = (side == 0 ? box.lower : box.upper)[other];
        edge.n_near_sides += is_near(other, side) ? 1 : 0;
      }
    }
    return edges;
  }

  /// The depth behind which points are drawn.
  double least_depth() const
  {
    return camera.perspective ? 1e-4 * norm(box.upper - box.lower) : -infinity;
  }

  Vec3 to_image(const Vec3 &seen) const
  {
    const double pixel = camera.pixel_size * (camera.perspective ? seen.z : 1);
    return {0.5 * camera.width + seen.x / pixel, 0.5 * camera.height - seen.y / pixel, 0};
  }

  std::optional<ImageLine> project(const Vec3 &from, const Vec3 &to) const
  {
    Vec3 a = camera.to_camera(from), b = camera.to_camera(to);
    if (std::max(a.z, b.z) <= least_depth())
      return std::nullopt;
    if (Vec3 &hidden = a.z < b.z ? a : b; hidden.z < least_depth())
      hidden = a + (least_depth() - a.z) / (b.z - a.z) * (b - a);
    return ImageLine{to_image(a), to_image(b)};
  }

  /// In the image: the unit vector across an edge of the outline, away from the box.
  Vec3 outward(const Edge &edge) const
  {
    const ImageLine line = project(edge.start, edge.end).value_or(ImageLine());
    const Vec3 across = normalized(cross(line.to - line.from, {0, 0, 1}));
    const Vec3 middle = camera.to_camera(edge.at(0.5)),
               inward = camera.rotate_to_camera(box.center() - edge.at(0.5));
    const Vec3 seen = camera.perspective ? middle.z * inward - inward.z * middle : inward;
    return (dot(across, {seen.x, -seen.y, 0}) > 0 ? -1 : 1) * across;
  }

  /// Numbers stand below the box, or else to its left.
  double merit(const Edge &edge) const { return dot(outward(edge), {-0.6, 1, 0}); }

  /// A line along the rows or the columns covers whole pixels.
  ImageLine sharpened(ImageLine line, double opacity) const
  {
    line.width = pen.line_width();
    line.opacity = opacity;
    for (const unsigned int d : {0, 1})
      if (std::abs(line.from[d] - line.to[d]) < 1e-6)
        line.from[d] = line.to[d] = std::round(line.from[d] - 0.5 * line.width) + 0.5 * line.width;
    return line;
  }

  void add_behind(const ImageLine &line, double opacity)
  {
    if (!axes.flat)
      result.behind.push_back(sharpened(line, opacity));
  }

  void add_outside(const ImageLine &line)
  {
    sharpened(line, axes.flat ? 1 : outline_opacity)
        .for_each_pixel({0, 0, int(camera.width), int(camera.height)},
                        [&](int x, int y, double share) {
                          result.outside.add(
                              {{x, y, x + 1, y + 1}, {std::uint8_t(255 * share)}, pen.ink_paint()});
                        });
  }

  /// Puts text beside a point of the image, @p distance away in the direction @p out.
  static Label beside(Drawing text, const Vec3 &point, const Vec3 &out, double distance)
  {
    const int width = text.width(), height = text.height();
    const double reach = 0.5 * (std::abs(out.x) * width + std::abs(out.y) * height);
    const Vec3 corner =
        point + (distance + reach) * out - 0.5 * Vec3{double(width), double(height), 0};
    const auto pixel = [](double x) { return int(std::lround(std::clamp(x, -1e6, 1e6))); };
    return {std::move(text),
            {pixel(corner.x), pixel(corner.y), pixel(corner.x) + width, pixel(corner.y) + height}};
  }

  bool touch(const Rect &a, const Rect &b, double ems) const
  {
    const int room = pen.pixels(ems);
    return !intersection({a.x0 - room, a.y0 - room / 2, a.x1 + room, a.y1 + room / 2}, b).empty();
  }

  bool fits(const Label &label) const
  {
    return intersection(label.rect, area).area() == label.rect.area();
  }

  void add_if_free(Label label)
  {
    if (fits(label) &&
        std::none_of(taken.begin(), taken.end(),
                     [&](const Rect &other) { return touch(label.rect, other, gap); }))
      add(std::move(label));
  }

  /// Moves a label as far as it takes to lie in the area.
  void add_within_area(Label label)
  {
    const Rect &r = label.rect;
    const int x = std::max(area.x0 - r.x0, std::min(0, area.x1 - r.x1));
    const int y = std::max(area.y0 - r.y0, std::min(0, area.y1 - r.y1));
    add({std::move(label.text), {r.x0 + x, r.y0 + y, r.x1 + x, r.y1 + y}});
  }

  void add(Label label)
  {
    taken.push_back(label.rect);
    const Rect bounds = label.text.bounds();
    result.outside.add(std::move(label.text), label.rect.x0 - bounds.x0, label.rect.y0 - bounds.y0);
  }

  /// The numbers along one edge.
  struct Scale
  {
    std::vector<Vec3> points, in_image;
    std::vector<Label> numbers;
    std::string note;
  };

  Scale scale_of(const Edge &edge, unsigned int n_numbers) const
  {
    const unsigned int d = edge.direction;
    const double first = axes.value_at(d, box.lower[d]), last = axes.value_at(d, box.upper[d]);
    const Ticks ticks = choose_ticks({std::min(first, last), std::max(first, last)}, {}, n_numbers);
    Scale scale{{}, {}, {}, ticks.note};
    for (const Tick &tick : ticks.marks)
    {
      const Vec3 point = edge.at(first <= last ? tick.position : 1 - tick.position);
      if (camera.to_camera(point).z <= least_depth() || tick.label.empty())
        continue;
      scale.points.push_back(point);
      scale.in_image.push_back(to_image(camera.to_camera(point)));
      scale.numbers.push_back(beside(pen.scaled(number_scale).text(tick.label),
                                     scale.in_image.back(), outward(edge),
                                     (tick_length + gap) * pen.size()));
    }
    return scale;
  }

  void draw_axis(const Edge &edge)
  {
    const auto crowd = [&](const Label &a, const Label &b) { return touch(a.rect, b.rect, 1); };
    Scale scale = scale_of(edge, most_numbers);
    for (unsigned int n = most_numbers;
         n > 2 && std::adjacent_find(scale.numbers.begin(), scale.numbers.end(), crowd) !=
                      scale.numbers.end();)
      scale = scale_of(edge, --n);

    const Vec3 out = outward(edge);
    double thickest = 0;
    for (const Label &number : scale.numbers)
      thickest = std::max(thickest, std::abs(out.x) * number.text.width() +
                                        std::abs(out.y) * number.text.height());

    // The title has the right of way, since the numbers may be wrong without its factor.
    const std::string &name = axes.titles[edge.direction];
    Drawing title = pen.text(scale.note.empty() ? name : name + " (" + scale.note + ")");
    if (std::abs(out.x) > std::abs(out.y) && title.width() > 1.5 * pen.size())
      title = title.turned();
    const ImageLine line = project(edge.start, edge.end).value_or(ImageLine());
    Label label = beside(std::move(title), 0.5 * (line.from + line.to), out,
                         thickest + (tick_length + 2.5 * gap) * pen.size());
    if (std::any_of(scale.numbers.begin(), scale.numbers.end(),
                    [&](const Label &number) { return fits(number); }))
      add_within_area(std::move(label));

    for (std::size_t i = 0; i < scale.points.size(); ++i)
    {
      add_outside({scale.in_image[i], scale.in_image[i] + tick_length * pen.size() * out});
      add_if_free(std::move(scale.numbers[i]));
      draw_grid(edge.direction, scale.points[i][edge.direction]);
    }
  }

  /// The lines on the far sides at which the coordinate @p d has this value.
  void draw_grid(unsigned int d, double coordinate)
  {
    for (unsigned int i = 0; i < 4; ++i)
    {
      const unsigned int across = (d + 1 + i / 2) % 3, side = i % 2;
      Vec3 from = box.lower, to = box.upper;
      from[d] = to[d] = coordinate;
      from[across] = to[across] = (side == 0 ? box.lower : box.upper)[across];
      if (const std::optional<ImageLine> line = project(from, to); line && !is_near(across, side))
        add_behind(*line, grid_opacity);
    }
  }

  const Pen &pen;
  const AxesBox &axes;
  const Projection &camera;
  Rect area;
  Box box;
  std::vector<Rect> taken;
  AxesDrawing result;
};
} // namespace

Rect room_for_box(const Pen &pen, const AxesBox &axes, const Rect &area)
{
  // In ems. A box in space leaves the corners of its room free.
  const double left = 4.8, right = axes.flat ? 0.8 : 2.4, top = 0.3, bottom = axes.flat ? 2.7 : 1.6;
  if (!pen.scaled(number_scale).writes())
    return area;
  return {area.x0 + pen.pixels(left), area.y0 + pen.pixels(top), area.x1 - pen.pixels(right),
          area.y1 - pen.pixels(bottom)};
}

AxesDrawing draw_axes(const Pen &pen, const AxesBox &axes, const Rect &area)
{
  return AxesArtist(pen, axes, area).draw();
}
} // namespace dealii_raycast::detail
