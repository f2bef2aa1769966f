#include "view/complete/make_glyphs.h"

#include "input/glyphs/arrows.h"
#include "input/glyphs/even_lines.h"
#include "input/glyphs/spheres.h"
#include "view/parts/access.h"
#include "view/parts/check_limits.h"
#include "view/parts/limits.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// Automatic lengths are shares of the picture, for glyphs on a surface and for those in space.
struct Shares
{
  double on_surface, in_space;
};
constexpr Shares arrow_spacing{1. / 27, 1. / 15}, line_spacing{1. / 38, 1. / 8};
constexpr Shares line_radius{1. / 900, 1. / 330};
constexpr double graph_radius = 1. / 700, tube_radius = 1. / 120, largest_sphere = 1. / 110;
constexpr double least_radius = 0.75; ///< In pixels. Anything thinner falls apart into dots.

/// A thin or a small domain gets a finer grid, until it holds so many points.
constexpr double least_arrows = 100, least_seeds = 24, least_candidates = 400;

/// In spacings: the longest arrow, and the distance of the heads on a line.
constexpr double longest_arrow = 0.95, head_distance = 9;

/// How far a given point may lie beside a surface, as a share of the mesh's diagonal.
constexpr double reach_share = 0.02;

class GlyphMaker
{
public:
  GlyphMaker(const CompletedView &completed, const FitTarget &target, Survey &survey,
             SteadyValues &steady)
      : completed(completed), target(target), survey(survey), steady(steady),
        camera(completed.projection), mesh(survey.extent({})), warped(survey.extent(completed.warp))
  {
    // In perspective, sizes suit the middle of the mesh, and errors its front.
    constexpr double least_middle = 0.25, least_front = 0.02;
    const Interval depths = warped.box.distance(Plane{camera.eye, camera.forward});
    const auto pixel_at = [&](double depth, double least)
    {
      return camera.pixel_size *
             (camera.perspective ? std::max(depth, least * warped.diagonal()) : 1);
    };
    pixel = pixel_at(depths.center(), least_middle);
    finest_pixel = pixel_at(depths.lower, least_front);
    picture = pixel * std::sqrt(double(camera.width) * camera.height);
  }

  /// @p index counts as the colourings do.
  GlyphSet make(const Surface &layer, std::size_t index)
  {
    GlyphSet set = begin(layer.color, layer.lit.value_or(false), index);
    if (completed.is_graph && fields.color)
    {
      fields.warp.terms.push_back({*fields.color, {0, 1, 0}});
      set.table.reset();
      accuracy.value = infinity;
    }
    const double radius = completed.is_graph ? graph_radius : tube_radius;
    set.rods = tubes_along_cells(survey.source, fields, accuracy, visible(radius * picture),
                                 completed.is_graph);
    return set;
  }

  GlyphSet make(const Arrows &arrows, std::size_t index)
  {
    GlyphSet set = begin(arrows, index);
    EvenPoints grid{arrows.spacing.value_or(0), to_points(arrows.points)};
    if (arrows.points.empty())
      grid = grid_for(arrows, length_of(arrow_spacing), least_arrows);
    else if (!arrows.spacing)
      grid.spacing = std::min(2 * length_of(arrow_spacing),
                              warped.diagonal() / std::pow(double(grid.points.size()),
                                                           is_on_surface() ? 1. / 2 : 1. / 3));
    const std::vector<Site> sites =
        arrow_sites(finder(), fields, grid.points, reach_share * mesh.diagonal());

    double scale = arrows.scale.value_or(0);
    if (!arrows.scale)
    {
      double longest = 0;
      for (const Site &site : sites)
        longest = std::max(longest, std::hypot(site.tangent.x, site.tangent.y, site.tangent.z));
      scale = longest_arrow * grid.spacing / steady_largest(longest);
    }
    for (const Site &site : sites)
      add_arrow(site, scale, arrows.radius, pixel, set.rods);
    return set;
  }

  GlyphSet make(const Streamlines &lines, std::size_t index)
  {
    GlyphSet set = begin(lines, index);
    const LineSettings settings{lines.max_length.value_or(2 * mesh.diagonal()),
                                lines.radius.value_or(visible(length_of(line_radius))), accuracy,
                                reach_share * mesh.diagonal()};
    const bool fills_surface = lines.seeds.empty() && is_on_surface();
    double spacing = lines.spacing.value_or(line_spacing.on_surface * picture);
    LargeVector<LinePiece> pieces;
    if (fills_surface)
    {
      const EvenPoints candidates = even_points(
          finder(), fields, {grid_box(), spacing / 2, lines.spacing ? 0 : least_candidates});
      pieces = trace_even_lines(finder(), fields, settings, candidates);
      spacing = 2 * candidates.spacing;
    }
    else
    {
      std::vector<Vec3> seeds = lines.seeds.empty()
                                    ? grid_for(lines, length_of(line_spacing), least_seeds).points
                                    : to_points(lines.seeds);
      check_count(seeds.size(), limits::seeds, "seeds at this spacing");
      pieces = trace_lines(finder(), fields, settings, seeds);
    }

    set.rods.reserve(pieces.size());
    for (const LinePiece &piece : pieces)
      set.rods.push_back(piece.rod);
    if (lines.show_direction.value_or(fills_surface))
      add_line_heads(pieces, head_distance * std::max(spacing, 4 * settings.radius), set.rods);
    return set;
  }

  GlyphSet make(const Spheres &spheres, std::size_t index)
  {
    const PointSet &points = survey.points(spheres.name);
    const std::optional<std::string> colors = survey.list_of(spheres.name, spheres.color_field);
    const std::optional<std::string> sizes = survey.list_of(spheres.name, spheres.size_field);
    GlyphSet set = begin(spheres.color, spheres.lit.value_or(false), index, !colors);

    double radius = spheres.scale    ? *spheres.scale
                    : spheres.radius ? *spheres.radius
                                     : automatic_radius(points.points.size());
    if (sizes && !spheres.scale)
      radius /= steady_largest(std::max(survey.range(*sizes).upper, 0.));

    const bool needs_mesh = !fields.slots().empty();
    const LargeVector<double> *values = colors ? survey.list(*colors) : nullptr,
                              *factors = sizes ? survey.list(*sizes) : nullptr;
    set.balls.reserve(points.points.size());
    for (std::size_t i = 0; i < points.points.size(); ++i)
      set.balls.push_back(
          {needs_mesh ? points.points[i] : times(fields.warp.scale, points.points[i]),
           factors != nullptr ? radius * (*factors)[i] : radius,
           values != nullptr ? (*values)[i] : 0});
    if (needs_mesh)
      set.balls = balls_on_mesh(finder(), fields, set.balls, reach_share * mesh.diagonal());
    return set;
  }

private:
  /// Sets the members that belong to one set, and gives it its style.
  GlyphSet begin(const Color &color, bool lit, std::size_t index, bool is_colored_by_mesh = true)
  {
    key = target.key + "/glyphs " + std::to_string(index);
    fields = {{},
              {},
              {},
              completed.warp,
              completed.view.height_field.has_value(),
              completed.clips.fields};
    accuracy = {finest_pixel};
    GlyphSet set{to_rgb(color), {}, lit, {}, {}};
    if (const std::optional<Coloring> &coloring = completed.colorings[index])
    {
      set.table = coloring->table;
      // A steep colour map changes a channel by about four times the share of its range.
      accuracy.value = 0.25 * completed.view.tolerance * coloring->range.values.width();
      if (is_colored_by_mesh)
        fields.color = survey.field_slot(coloring->field);
    }
    return set;
  }

  GlyphSet begin(const FlowStyle &flow, std::size_t index)
  {
    GlyphSet set = begin(flow.color, flow.lit.value_or(false), index);
    for (const std::string &component : flow.components)
      fields.components.push_back(survey.field_slot(component));
    if (flow.plane)
      fields.plane = plane_of(*flow.plane);
    return set;
  }

  CellFinder &finder()
  {
    return cell_finder ? *cell_finder : cell_finder.emplace(survey.source, survey.team);
  }

  bool is_on_surface() const { return survey.dim() < 3 || fields.plane; }
  double length_of(const Shares &shares) const
  {
    return picture * (is_on_surface() ? shares.on_surface : shares.in_space);
  }
  double visible(double radius) const { return std::max(radius, least_radius * pixel); }

  static std::vector<Vec3> to_points(const std::vector<dealii::Point<3>> &given)
  {
    std::vector<Vec3> points(given.size());
    std::transform(given.begin(), given.end(), points.begin(), to_vec3);
    return points;
  }

  /// The box around the mesh. Of a plot that is zoomed in, it is the part in view.
  Box grid_box() const
  {
    const auto &[lower, upper] = mesh.box;
    const std::vector<double> held =
        steady.camera(key + "/box", {lower.x, lower.y, lower.z, upper.x, upper.y, upper.z});
    Box box{{held[0], held[1], held[2]}, {held[3], held[4], held[5]}};
    if (survey.dim() < 3 && upper.z - lower.z <= 1e-6 * mesh.diagonal())
      box.lower.z = box.upper.z = mesh.box.center().z;
    if (box.lower.z < box.upper.z || camera.perspective || std::abs(camera.forward.z) != 1 ||
        !completed.warp.terms.empty())
      return box;
    const Vec3 reach =
        0.5 * camera.pixel_size *
        (camera.width * absolute(camera.right) + camera.height * absolute(camera.up));
    for (const unsigned int d : {0, 1})
    {
      box.lower[d] = std::max(box.lower[d], (camera.eye[d] - reach[d]) / completed.warp.scale[d]);
      box.upper[d] = std::min(box.upper[d], (camera.eye[d] + reach[d]) / completed.warp.scale[d]);
    }
    return box.lower.y <= box.upper.y ? box : Box();
  }

  EvenPoints grid_for(const FlowStyle &flow, double automatic_spacing, double least_count)
  {
    return even_points(
        finder(), fields,
        {grid_box(), flow.spacing.value_or(automatic_spacing), flow.spacing ? 0 : least_count});
  }

  /// The largest of all ranks' numbers. In a series it changes as the range of colours does.
  double steady_largest(double own) const
  {
    survey.team.max({&own, 1});
    return steady.range(key + "/largest", {0, own}).upper;
  }

  /// Spheres that lie evenly in the mesh cover about a third of it in the picture.
  double automatic_radius(std::uint64_t n_points) const
  {
    constexpr double share_of_diagonal = 0.17;
    survey.team.sum(Span<std::uint64_t>(&n_points, 1));
    const double radius =
        visible(std::min(largest_sphere * picture,
                         share_of_diagonal * warped.diagonal() / std::sqrt(double(n_points))));
    return n_points == 0 ? radius : steady.camera(key + "/radius", {radius})[0];
  }

  const CompletedView &completed;
  const FitTarget &target;
  Survey &survey;
  SteadyValues &steady;
  const Projection &camera;
  MeshExtent mesh, warped;
  double pixel = 0, finest_pixel = 0, picture = 0; ///< Their sizes in the warped space.
  std::optional<CellFinder> cell_finder;

  std::string key;
  GlyphFields fields;
  TubeAccuracy accuracy;
};
} // namespace

void make_glyphs(CompletedView &completed, const FitTarget &target, Survey &survey,
                 SteadyValues &steady)
{
  const RenderView &view = completed.view;
  completed.n_layers_as_glyphs = survey.dim() == 1 ? view.layers.size() : 0;
  if (completed.n_layers_as_glyphs == 0 && view.glyphs.empty())
    return;

  GlyphMaker maker(completed, target, survey, steady);
  Glyphs &sets = completed.glyphs;
  for (std::size_t i = 0; i < completed.n_layers_as_glyphs; ++i)
    sets.push_back(maker.make(std::get<Surface>(view.layers[i]), i));
  for (std::size_t i = 0; i < view.glyphs.size(); ++i)
    std::visit([&](const auto &glyph)
               { sets.push_back(maker.make(glyph, view.layers.size() + i)); },
               view.glyphs[i]);

  std::vector<std::uint64_t> n_solids;
  for (const GlyphSet &set : sets)
    n_solids.push_back(set.balls.size() + set.rods.size());
  survey.team.sum(Span<std::uint64_t>(n_solids));
  completed.has_solids.assign(n_solids.begin(), n_solids.end());
}
} // namespace dealii_raycast::detail
