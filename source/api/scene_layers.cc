#include "api/scene_layers.h"

#include "api/access.h"
#include "api/colors.h"
#include "api/user_optics_adapter.h"

namespace dealii_raycast::detail
{
namespace
{
/// The automatic extinction at full opacity, times the mean length of a ray in the mesh.
constexpr double optical_depth = 5;

/// Thinnest at the value closest to zero, which mostly is the field at rest: thin enough to show
/// what is inside, but not so thin that the domain vanishes.
std::vector<ColorScale::OpacityStop> default_opacities(const ValueRange &range, bool symmetric)
{
  if (range.constant)
    return {{0, 0.2}, {1, 0.2}};

  // Diverging maps are light in the middle, where the least opacity would be a fog.
  if (symmetric)
    return {{0, 1}, {0.25, 0.25}, {0.46, 0}, {0.54, 0}, {0.75, 0.25}, {1, 1}};

  const double rest = std::clamp(-range.values.lower / range.values.width(), 0., 1.);
  const double reach = std::max(rest, 1 - rest);
  std::vector<ColorScale::OpacityStop> stops;
  for (const double offset : {-1., -0.5, 0., 0.5, 1.})
  {
    const double position = std::clamp(rest + offset * reach, 0., 1.);
    const double distance = std::abs(position - rest) / reach;
    stops.push_back({position, std::max(0.06 + 0.38 * distance, 1.5 * distance - 0.5)});
  }
  return stops;
}

std::vector<double> sorted_set(std::vector<double> values)
{
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Visits the layers of one view.
class LayerBuilder
{
public:
  LayerBuilder(const RenderView &view, bool flat, const std::string &key, Survey &survey,
               Scene &scene)
      : flat(flat), key(key), survey(survey), scene(scene)
  {
    needs_cut = !view.clips.empty() && std::none_of(view.layers.begin(), view.layers.end(),
                                                    [](const auto &layer) {
                                                      return std::holds_alternative<CutFace>(layer);
                                                    });
  }

  void operator()(const Volume &layer)
  {
    SceneVolume volume;
    volume.lit = layer.lit;
    if (layer.medium)
      volume.medium = adapt(Access::function(*layer.medium), survey);
    else
    {
      volume.field = survey.field_slot(layer.field);
      volume.table = add_coloring(layer.field, layer.transfer_function, true);
    }
    scene.volumes.push_back(std::move(volume));
  }

  void operator()(const Surface &layer) { add_surface(OnCells(), layer, !flat); }

  void operator()(const CutFace &layer) { add_surface(OnCuts(), layer, true); }

  void operator()(const BoundarySurface &layer)
  {
    if (needs_cut)
      add_surface(OnCuts(), layer, true);
    needs_cut = false;
    add_surface(OnBoundary{{layer.boundary_ids.begin(), layer.boundary_ids.end()}}, layer, true);
  }

  void operator()(const Slice &layer)
  {
    const Vec3 normal = unit_vector(to_vec3(layer.normal), "The slice's normal");
    add_surface(OnPlane{{to_vec3(layer.point), normal}}, layer, false);
  }

  void operator()(const Isosurface &layer)
  {
    auto &levels = std::get<OnLevels>(add_surface(OnLevels(), layer, true).place);
    levels.field = survey.field_slot(layer.field);
    levels.values =
        layer.values.empty() ? automatic_levels(layer.field, layer, 1) : sorted_set(layer.values);
    if (levels.values.empty())
      scene.surfaces.pop_back();
  }

  std::vector<Coloring> colorings;

private:
  double automatic_extinction()
  {
    if (!chord)
    {
      const double current = survey.mean_chord(scene.warp);
      chord = survey.extent(scene.warp).has_cells ? survey.steady(key + "/chord", {current})[0]
                                                  : current;
    }
    return optical_depth / *chord;
  }

  ColorTable table_of_knots(const TransferFunction &function, bool for_volume) const
  {
    ColorTable table;
    table.nan_color = to_rgb(function.map.nan_color);
    table.nan_extinction = for_volume ? 2 * optical_depth / scene.domain_size : 0;
    for (const auto &[value, color, extinction] : function.knots)
    {
      table.knots.push_back({value, to_rgb(color), extinction});
      table.nan_extinction = std::max(table.nan_extinction, extinction);
    }
    return table;
  }

  ColorTable table_of_map(const TransferFunction &function, const ValueRange &range,
                          bool for_volume)
  {
    ColorScale scale = to_color_scale(function.map);
    double extinction = 0;
    if (!for_volume)
      scale.opacities.clear();
    else
    {
      if (scale.opacities.empty())
        scale.opacities =
            default_opacities(range, function.range.scale == ColorRange::Scale::symmetric);
      extinction = function.extinction ? *function.extinction : automatic_extinction();
    }

    // The tracer drops more knots, by what they mean for a volume.
    return make_color_table(scale, range.values, range.logarithmic, extinction,
                            scene.tolerance / 32);
  }

  ColorTable add_coloring(const std::string &field, const TransferFunction &function,
                          bool for_volume)
  {
    const ValueRange range = complete_range(function, field, survey);
    colorings.push_back({field, range,
                         function.knots.empty() ? table_of_map(function, range, for_volume)
                                                : table_of_knots(function, for_volume)});
    return colorings.back().table;
  }

  /// Levels divide the range of the colours if these show the same field. A constant field has
  /// none.
  std::vector<double> automatic_levels(const std::string &field, const SurfaceStyle &style,
                                       unsigned int n)
  {
    const ValueRange range = field == style.color_field
                                 ? complete_range(style.transfer_function, field, survey)
                                 : complete_range(ColorRange(), field, survey);
    return range.divide(range.constant ? 0 : n);
  }

  void add_lines(const SurfaceStyle &style, SceneSurface &surface)
  {
    if (const auto &lines = style.mesh_lines; lines && lines->width > 0)
      surface.mesh_lines = LineStyle{to_rgb(lines->color), lines->width};
    if (const auto &lines = style.contour_lines; lines && lines->width > 0)
    {
      surface.contour_field = survey.field_slot(lines->field);
      surface.contour_levels =
          sorted_set(lines->values.empty() ? automatic_levels(lines->field, style, lines->n_values)
                                           : lines->values);
      if (!surface.contour_levels.empty())
        surface.contour_lines = LineStyle{to_rgb(lines->color), lines->width};
    }
  }

  SceneSurface &add_surface(SurfacePlace place, const SurfaceStyle &style, bool lit_by_default)
  {
    SceneSurface &surface = scene.surfaces.emplace_back();
    surface.place = std::move(place);
    surface.color = to_rgb(style.color);
    surface.opacity = style.opacity;
    surface.lit = style.lit.value_or(lit_by_default);
    if (style.material)
      surface.material = adapt(Access::function(*style.material), survey);
    else if (!style.color_field.empty())
    {
      surface.color_field = survey.field_slot(style.color_field);
      surface.table = add_coloring(style.color_field, style.transfer_function, false);
    }
    add_lines(style, surface);
    return surface;
  }

  bool flat;
  const std::string &key;
  Survey &survey;
  Scene &scene;
  bool needs_cut = false; ///< The next boundary lends its style to the cuts.
  std::optional<double> chord;
};
} // namespace

std::vector<Coloring> add_layers(const RenderView &view, bool flat, const std::string &key,
                                 Survey &survey, Scene &scene)
{
  LayerBuilder builder(view, flat, key, survey, scene);
  for (const RenderView::Layer &layer : view.layers)
    std::visit(builder, layer);
  return std::move(builder.colorings);
}
} // namespace dealii_raycast::detail
