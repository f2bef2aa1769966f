#include "view/empty_layers.h"

#include "base/messages.h"
#include "base/words.h"
#include "forest/cell_boxes.h"
#include "geometry/bounds.h"
#include "view/parts/access.h"

namespace dealii_raycast::detail
{
namespace
{
using Cause = std::optional<std::string>;

std::string from_to(const Interval &range)
{
  return "from " + to_text(range.lower) + " to " + to_text(range.upper);
}

/// The causes that hold wherever the camera looks.
struct OwnCause
{
  Cause operator()(const Volume &) const { return std::nullopt; }
  Cause operator()(const SurfaceStyle &) const { return std::nullopt; }

  Cause operator()(const CutFace &) const
  {
    return completed.clips.empty() ? Cause("It is a CutFace in a view without clips. Add a Clip.")
                                   : std::nullopt;
  }

  Cause operator()(const Slice &slice) const
  {
    const Plane plane = stretched(plane_of(slice), completed.warp.scale);
    const std::vector<double> reach =
        survey.support(completed.warp, plane.point, {plane.normal, -1 * plane.normal});
    if (reach[0] >= 0 && reach[1] >= 0)
      return std::nullopt;
    return std::string("The slice misses the mesh. Move its point ") +
           (reach[0] < 0 ? "against" : "along") + " its normal.";
  }

  Cause operator()(const Isosurface &isosurface) const
  {
    const Interval range = survey.range(isosurface.field);
    const std::string field = "The field " + in_quotes(isosurface.field);
    if (range.empty())
      return field + " has no finite values.";
    if (isosurface.values.empty() || range.width() == 0)
      return field + " is " + to_text(range.lower) + " everywhere, and so has no isosurface.";
    if (std::any_of(isosurface.values.begin(), isosurface.values.end(),
                    [&](double value) { return range.lower <= value && value <= range.upper; }))
      return std::nullopt;
    return field + " goes " + from_to(range) + ", and the isovalue " +
           to_text(isosurface.values.front()) + " is outside that range. Choose one inside.";
  }

  const CompletedView &completed;
  Survey &survey;
};

/// What is left to say if the camera sees some cells.
struct LastCause
{
  std::string operator()(const Volume &volume) const
  {
    return volume.medium ? "The medium's fields have no values in the cells in view."
                         : "The field " + in_quotes(volume.field) +
                               " has only transparent values in the cells in view, or none. "
                               "Check the knots, the opacities and the extinction.";
  }
  std::string operator()(const Surface &) const
  {
    return "No ray meets a cell on which its field has values.";
  }
  std::string operator()(const CutFace &) const
  {
    return "No clip cuts through the cells in view.";
  }
  std::string operator()(const Slice &) const
  {
    return "No ray meets the slice in a cell in view. It may be seen edge-on, or be clipped.";
  }
  std::string operator()(const BoundarySurface &boundary) const
  {
    return boundary.boundary_ids.empty() ? "No ray meets the boundary where its field has values."
                                         : "No face in view has one of its boundary ids.";
  }
  std::string operator()(const Isosurface &isosurface) const
  {
    return "The field " + in_quotes(isosurface.field) +
           " passes none of its isovalues in the cells in view.";
  }
};

/// Why a glyph has not become any solid.
struct NoSolids
{
  const char *operator()(const FlowStyle &) const
  {
    return "None of their points or seeds lies in the mesh, at a vector that is finite and not "
           "zero, and outside the clips.";
  }
  const char *operator()(const Spheres &) const
  {
    return "There are no points, or the clips remove all.";
  }
};

/// Whether a ray can meet any cell, and any that the clips' planes leave.
std::array<double, 2> cells_in_view(const Scene &scene, Survey &survey)
{
  std::array<double, 2> found{};
  for (const Box &box : survey.boxes(scene.warp))
    if (found[1] == 0 && !rays_through(box, scene.projection).empty())
      found = {1, is_clipped(box, scene) ? 0. : 1.};
  survey.team.max(found);
  return found;
}

std::string cause_of(const RenderView::Layer &layer, bool is_dropped_by_place,
                     const CompletedView &completed, const Scene &scene, Survey &survey)
{
  if (!survey.extent(scene.warp).has_cells)
    return "No cell is selected.";
  const SurfaceStyle *style = style_of(layer);
  if (style != nullptr && style->opacity == 0 && !style->material && !style->mesh_lines &&
      !style->contour_lines)
    return "Its opacity is 0.";
  if (const Cause own = std::visit(OwnCause{completed, survey}, layer))
    return *own;

  const auto [any_in_view, any_unclipped] = cells_in_view(scene, survey);
  if (any_in_view == 0)
    return "The camera sees no cell. Check its direction and its near and far distances, or use "
           "Camera::fit().";
  if (any_unclipped == 0 ||
      (is_dropped_by_place && !completed.clips.empty() && !std::holds_alternative<CutFace>(layer)))
    return "The clips remove all of it that is in view.";
  return std::visit(LastCause(), layer);
}

bool can_hide_others(const RenderView::Layer &layer)
{
  const SurfaceStyle *style = style_of(layer);
  return style != nullptr && (style->opacity == 1 || style->material);
}
} // namespace

std::vector<RenderStatistics::EmptyLayer>
find_empty_layers(const CompletedView &completed, const Scene &scene, const LayerMarks &marks,
                  const std::vector<std::uint64_t> &glyphs_met, Survey &survey)
{
  const std::vector<RenderView::Layer> &layers = completed.view.layers;
  const auto marked = [&](std::uint64_t mask, std::size_t i)
  { return (mask >> completed.origin_of(i) & 1) != 0; };

  // Whether a rank traces what is hidden depends on the partition, and must not count.
  bool may_be_hidden = std::count(glyphs_met.begin(), glyphs_met.end(), 1) > 0;
  for (std::size_t i = 0; i < layers.size(); ++i)
    may_be_hidden = may_be_hidden || (marked(marks.was_hit, i) && can_hide_others(layers[i]));

  std::vector<RenderStatistics::EmptyLayer> empty;
  for (std::size_t i = completed.n_layers_as_glyphs; i < layers.size(); ++i)
  {
    const bool may_show = marked(marks.may_show, i);
    const bool is_missed =
        style_of(layers[i]) != nullptr && !marked(marks.was_hit, i) && !may_be_hidden;
    if (completed.added_cut != i && (!may_show || is_missed))
      empty.push_back({unsigned(completed.index), completed.origin_of(i),
                       cause_of(layers[i], marked(marks.has_values, i) && !may_show, completed,
                                scene, survey)});
  }
  for (std::size_t i = 0; i < glyphs_met.size(); ++i)
    if (const bool is_glyph = i >= completed.n_layers_as_glyphs; glyphs_met[i] == 0)
    {
      const std::size_t index = is_glyph ? i - completed.n_layers_as_glyphs : i;
      empty.push_back(
          {unsigned(completed.index), unsigned(index),
           completed.has_solids[i]
               ? "No ray meets them. They are out of view, clipped, or smaller than a pixel."
           : is_glyph ? std::visit(NoSolids(), completed.view.glyphs[index])
                      : "Its field has no values on any cell.",
           is_glyph});
    }
  return empty;
}
} // namespace dealii_raycast::detail
