#include "view/complete/complete_layers.h"

#include "view/complete/opacities.h"
#include "view/parts/access.h"
#include "view/parts/colors.h"

namespace dealii_raycast::detail
{
namespace
{
/// The share of the tolerance that a colour table may differ from its map. The tracer drops more
/// knots, by what they mean for a volume.
constexpr double table_error_share = 1. / 32;

std::vector<double> sorted_set(std::vector<double> values)
{
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// In a view that has clips but no CutFace, the cuts look like the first BoundarySurface.
void add_cut_face(CompletedView &completed)
{
  RenderView &view = completed.view;
  const auto is_cut = [](const auto &layer) { return std::holds_alternative<CutFace>(layer); };
  if (view.clips.empty() || std::any_of(view.layers.begin(), view.layers.end(), is_cut))
    return;
  for (auto layer = view.layers.begin(); layer != view.layers.end(); ++layer)
    if (const auto *boundary = std::get_if<BoundarySurface>(&*layer))
    {
      CutFace cut;
      static_cast<SurfaceStyle &>(cut) = *boundary;
      completed.added_cut = layer - view.layers.begin();
      view.layers.insert(layer, std::move(cut));
      return;
    }
}

/// Completes one layer after the other, and returns how each is coloured.
class LayerCompleter
{
public:
  LayerCompleter(const CompletedView &completed, bool flat, const std::string &key, Survey &survey,
                 SteadyValues &steady)
      : completed(completed), flat(flat), key(key), survey(survey), steady(steady)
  {
  }

  std::optional<Coloring> operator()(Volume &volume)
  {
    if (volume.medium)
      return std::nullopt;
    return coloring(volume.field, volume.transfer_function, true);
  }

  std::optional<Coloring> operator()(Surface &surface) { return complete(surface, !flat); }
  std::optional<Coloring> operator()(BoundarySurface &boundary) { return complete(boundary, true); }
  std::optional<Coloring> operator()(CutFace &cut) { return complete(cut, true); }
  std::optional<Coloring> operator()(Slice &slice) { return complete(slice, false); }

  std::optional<Coloring> operator()(Isosurface &isosurface)
  {
    isosurface.values = isosurface.values.empty()
                            ? automatic_levels(isosurface.field, isosurface, 1)
                            : sorted_set(isosurface.values);
    return complete(isosurface, true);
  }

  std::optional<Coloring> operator()(FlowStyle &flow)
  {
    return complete(flow, flow.color_field, !flat && !flow.plane);
  }
  std::optional<Coloring> operator()(Spheres &spheres)
  {
    return complete(spheres,
                    survey.list_of(spheres.name, spheres.color_field).value_or(spheres.color_field),
                    !flat);
  }

private:
  /// The survey knows the colours' values as @p source.
  std::optional<Coloring> complete(GlyphStyle &style, const std::string &source,
                                   bool lit_by_default)
  {
    style.lit = style.lit.value_or(lit_by_default);
    if (style.color_field.empty())
      return std::nullopt;
    Coloring result = coloring(source, style.transfer_function, false);
    result.field = style.color_field;
    return result;
  }

  std::optional<Coloring> complete(SurfaceStyle &style, bool lit_by_default)
  {
    style.lit = style.lit.value_or(lit_by_default);
    if (style.mesh_lines && style.mesh_lines->width == 0)
      style.mesh_lines.reset();
    if (auto &lines = style.contour_lines)
    {
      if (lines->width > 0 && lines->values.empty())
        lines->values = automatic_levels(lines->field, style, lines->n_values);
      lines->values = sorted_set(lines->values);
      if (lines->width == 0 || lines->values.empty())
        lines.reset();
    }
    if (style.material || style.color_field.empty())
      return std::nullopt;
    return coloring(style.color_field, style.transfer_function, false);
  }

  /// Levels divide the range of the colours if these show the same field. A constant field has
  /// none.
  std::vector<double> automatic_levels(const std::string &field, const SurfaceStyle &style,
                                       unsigned int n)
  {
    const ValueRange range = field == style.color_field
                                 ? complete_range(style.transfer_function, field, survey, steady)
                                 : complete_range(ColorRange(), field, survey, steady);
    return range.divide(range.constant ? 0 : n);
  }

  Coloring coloring(const std::string &field, const TransferFunction &function, bool for_volume)
  {
    const ValueRange range = complete_range(function, field, survey, steady);
    return {field, range,
            function.knots.empty() ? table_of_map(field, function, range, for_volume)
                                   : table_of_knots(function, for_volume)};
  }

  ColorTable table_of_knots(const TransferFunction &function, bool for_volume) const
  {
    ColorTable table;
    table.nan_color = to_rgb(function.map.nan_color);
    table.nan_extinction = for_volume ? 2 * optical_depth / completed.domain_size : 0;
    for (const auto &[value, color, extinction] : function.knots)
    {
      table.knots.push_back({value, to_rgb(color), extinction});
      table.nan_extinction = std::max(table.nan_extinction, extinction);
    }
    return table;
  }

  ColorTable table_of_map(const std::string &field, const TransferFunction &function,
                          const ValueRange &range, bool for_volume)
  {
    ColorScale scale = to_color_scale(function.map);
    double extinction = 0;
    if (!for_volume)
      scale.opacities.clear();
    else
    {
      extinction = function.extinction ? *function.extinction : optical_depth / held_path();
      if (completed.is_default && !range.constant)
        scale.opacities =
            revealing_opacities(range.values, survey, completed.warp, field, held_path());
      else if (scale.opacities.empty())
        scale.opacities =
            default_opacities(range, function.range.scale == ColorRange::Scale::symmetric);
    }

    if (!range.categories.empty())
      return make_category_table(scale, range.categories, extinction);
    return make_color_table(scale, range.values, range.spacing, extinction,
                            table_error_share * completed.view.tolerance);
  }

  double held_path()
  {
    if (!chord)
    {
      const double current = mean_path(survey, completed.warp);
      const bool has_cells = survey.extent(completed.warp).has_cells;
      chord = has_cells ? steady.camera(key + "/chord", {current})[0] : current;
    }
    return *chord;
  }

  const CompletedView &completed;
  bool flat;
  const std::string &key;
  Survey &survey;
  SteadyValues &steady;
  std::optional<double> chord;
};
} // namespace

void complete_layers(CompletedView &completed, bool flat, const std::string &key, Survey &survey,
                     SteadyValues &steady)
{
  add_cut_face(completed);
  LayerCompleter completer(completed, flat, key, survey, steady);
  for (RenderView::Layer &layer : completed.view.layers)
    completed.colorings.push_back(std::visit(completer, layer));
  for (RenderView::Glyph &glyph : completed.view.glyphs)
    completed.colorings.push_back(std::visit(completer, glyph));
}
} // namespace dealii_raycast::detail
