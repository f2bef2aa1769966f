#include "trace/patch/patch.h"

#include "base/overloaded.h"
#include "trace/patch/jumps.h"
#include "trace/patch/patch_polynomial.h"

namespace dealii_raycast::detail
{
namespace
{

template <typename Predicate>
void erase_if(std::vector<unsigned int> &indices, const Predicate &predicate)
{
  indices.erase(std::remove_if(indices.begin(), indices.end(), predicate), indices.end());
}

void find_range(PatchField &field)
{
  Interval range;
  for (const double c : field.net.c)
    range.include(c);
  field.range = {field.offset + range.lower, field.offset + range.upper};
}

bool has_hole(const Element &element, Span<const unsigned int> slots)
{
  return std::any_of(slots.begin(), slots.end(),
                     [&element](unsigned int slot)
                     { return element.field(slot).coefficients.empty(); });
}

bool can_draw(const SceneSurface &surface, const Element &element)
{
  return std::holds_alternative<OnCells>(surface.place) == (element.dim() == 2) &&
         !has_hole(element, surface.needed_fields());
}

bool is_transparent(const PatchField &field, const Ramp &ramp)
{
  if (field.state == PatchField::State::not_finite)
    return ramp.pieces.back().max_beta == 0;
  for (unsigned int piece = ramp.piece_of(field.range.lower);
       piece < ramp.nan_piece() && ramp.edges[piece] <= field.range.upper; ++piece)
    if (ramp.pieces[piece].max_beta > 0)
      return false;
  return true;
}

/// The boundary faces with one of some ids, or with any if there are none, as a bit mask.
unsigned int faces_with(const std::vector<std::uint32_t> &ids, const Element &element)
{
  unsigned int faces = element.boundary_mask();
  for (unsigned int face = 0; face < ReferenceFace::count && !ids.empty(); ++face)
    if ((faces >> face & 1) != 0 &&
        std::find(ids.begin(), ids.end(), element.boundary_id(face)) == ids.end())
      faces &= ~(1U << face);
  return faces;
}
} // namespace

void PatchField::load(const Element &element, unsigned int slot)
{
  const FieldNet source = element.field(slot);
  state = State::absent;
  range = {};
  if (source.coefficients.empty())
    return;

  offset = source.coefficients[0];
  double sum = 0;
  if (source.degree == 0)
  {
    // Trilinear fields have the quickest path.
    net.reshape(net_size(element.dim(), 1));
    std::fill(net.c.begin(), net.c.end(), 0);
    sum = offset;
  }
  else
  {
    net.reshape(net_size(element.dim(), source.degree));
    for (std::size_t i = 0; i < net.c.size(); ++i)
      sum += net.c[i] = source.coefficients[i] - offset;
  }
  state = std::isfinite(sum) ? State::regular : State::not_finite;
  if (state == State::regular)
    find_range(*this);
}

void PatchField::halve(unsigned int d, unsigned int side)
{
  if (state != State::regular)
    return;
  detail::halve(net, d, side);
  const double first = net.c[0];
  offset += first;
  for (double &c : net.c)
    c -= first;
  find_range(*this);
}

bool Patch::load_fields(const Element &element, const ViewPlan &plan)
{
  const Scene &scene = plan.scene;
  origin = {};
  size = {1, 1, element.dim() == 3 ? 1.0 : 0.0};
  outer_faces = ReferenceFace::all;
  unfolded = {};

  volumes.clear();
  volume_fields.resize(scene.volumes.size());
  for (unsigned int v = 0; v < scene.volumes.size() && element.dim() == 3; ++v)
  {
    const SceneVolume &volume = scene.volumes[v];
    if (!volume.medium)
      volume_fields[v].load(element, volume.field);
    if (volume.medium ? !has_hole(element, volume.medium->fields)
                      : volume_fields[v].state != PatchField::State::absent)
      volumes.push_back(v);
  }

  surfaces.clear();
  level_fields.resize(scene.surfaces.size());
  for (unsigned int s = 0; s < scene.surfaces.size(); ++s)
    if (can_draw(scene.surfaces[s], element))
    {
      if (const auto *levels = std::get_if<OnLevels>(&scene.surfaces[s].place))
        level_fields[s].load(element, levels->field);
      surfaces.push_back(s);
    }

  drop_layers_by_value(element, plan);
  return !volumes.empty() || !surfaces.empty();
}

bool Patch::load_shape(const Element &element, const ViewPlan &plan)
{
  const Scene &scene = plan.scene;
  field_clips.clear();
  clip_fields.resize(scene.field_clips.size());
  for (unsigned int c = 0; c < clip_fields.size(); ++c)
  {
    clip_fields[c].load(element, scene.field_clips[c].field);
    field_clips.push_back(c);
  }
  if (!drop_layers_by_field_clips(plan))
    return false;

  clips.clear();
  for (unsigned int c = 0; c < plan.clips.size(); ++c)
    clips.push_back(c);
  shape.load(element, scene.warp, scene.projection);
  return drop_layers_by_place(plan);
}

bool Patch::can_unfold(const Element &element) const
{
  if (!element.kind().unfolds() || shape.dim != 3 || shape.affine || shape.net.size[0] != 2)
    return false;
  // A polynomial of a higher degree grows so much outside the cell that single precision suffers.
  for (unsigned int slot = 0; slot < element.frame_layout().n_fields; ++slot)
    if (element.field(slot).degree > chord_degree)
      return false;

  constexpr double least_volume = 1e-9, roundoff = 1e-14;
  const std::vector<Vec3> &c = shape.net.c;
  const Axes edges = {c[1] - c[0], c[2] - c[0], c[4] - c[0]};
  const double volume = determinant(edges);
  if (!(volume * volume > least_volume * least_volume * dot(edges[0], edges[0]) *
                              dot(edges[1], edges[1]) * dot(edges[2], edges[2])))
    return false;
  return element.kind() == CellKind::tetrahedron ||
         norm(c[5] - c[4] - edges[0]) + norm(c[6] - c[4] - edges[1]) <=
             roundoff * (norm(c[0]) + norm(edges[0]));
}

void Patch::become_unfolded(const Element &unfolded_element, const ViewPlan &plan)
{
  unfolded = unfolded_element.kind();
  const std::vector<Vec3> &c = shape.net.c;
  shape.affine = true;
  shape.origin = c[0];
  shape.edges = {c[1] - c[0], c[2] - c[0], c[4] - c[0]};

  // The bounds from the collapsed net are those on the cell, and so are tighter.
  const auto reload = [&](PatchField &field, unsigned int slot)
  {
    const Interval range = field.range;
    field.load(unfolded_element, slot);
    field.range = range;
  };
  const Scene &scene = plan.scene;
  for (const unsigned int v : volumes)
    if (!scene.volumes[v].medium)
      reload(volume_fields[v], scene.volumes[v].field);
  for (const unsigned int s : surfaces)
    if (const auto *levels = std::get_if<OnLevels>(&scene.surfaces[s].place))
      reload(level_fields[s], levels->field);
  for (const unsigned int clip : field_clips)
    reload(clip_fields[clip], scene.field_clips[clip].field);
}

Wall Patch::wall(ReferenceFace face) const
{
  if (unfolded.unfolds() && face.index == CellKind::slanted_face)
  {
    const Wall &whole = unfolded.walls(3)[CellKind::slanted_face];
    return {times(size, whole.normal), -2 * whole.excess(origin + 0.5 * size), face.index};
  }
  Vec3 normal;
  normal[face.across()] = face.side() == 0 ? -1 : 1;
  return {normal, 1, face.index};
}

std::uint64_t Patch::layers(const Scene &scene) const
{
  std::uint64_t mask = 0;
  for (const unsigned int v : volumes)
    mask |= std::uint64_t(1) << scene.volumes[v].layer;
  for (const unsigned int s : surfaces)
    if (const std::optional<unsigned int> &layer = scene.surfaces[s].layer)
      mask |= std::uint64_t(1) << *layer;
  return mask;
}

bool Patch::holds_level(unsigned int surface, const ViewPlan &plan) const
{
  const PatchField &field = level_fields[surface];
  const std::vector<double> &levels = plan.surfaces[surface].levels;
  if (field.state != PatchField::State::regular)
    return false;

  // A field that is constant up to roundoff has no level surface. The margin keeps a level that
  // lies in a face, whose value the nets of its two cells may round to different sides.
  constexpr double relative_roundoff = 1e-13, net_roundoff = 1e-10;
  const double roundoff =
      relative_roundoff * std::max(std::abs(field.range.lower), std::abs(field.range.upper));
  const double margin = roundoff + net_roundoff * field.range.width();
  const auto level = std::lower_bound(levels.begin(), levels.end(), field.range.lower - margin);
  return field.range.width() > roundoff && level != levels.end() &&
         *level <= field.range.upper + margin;
}

bool Patch::removes_hit(unsigned int surface, unsigned int level, const Vec3 &x,
                        const ViewPlan &plan) const
{
  // A hit on the border stays, though its place has single precision.
  constexpr double place_roundoff = 1e-6;
  const auto *on = std::get_if<OnLevels>(&plan.scene.surfaces[surface].place);
  const auto unit = [&x](unsigned int d) { return std::clamp(0.5 + 0.5 * x[d], 0.0, 1.0); };
  return std::any_of(field_clips.begin(), field_clips.end(),
                     [&](unsigned int c)
                     {
                       const FieldClip &clip = plan.scene.field_clips[c];
                       if (on != nullptr && on->field == clip.field)
                         return clip.removes(plan.surfaces[surface].levels[level]);
                       const PatchField &field = clip_fields[c];
                       return clip.removes(field.offset + evaluate(field.net.size,
                                                                   field.net.c.data(),
                                                                   {unit(0), unit(1), unit(2)}),
                                           place_roundoff * field.range.width());
                     });
}

bool Patch::become_half(const Patch &parent, unsigned int d, unsigned int side,
                        const Element &element, const ViewPlan &plan)
{
  origin = parent.origin;
  size = parent.size;
  size[d] *= 0.5;
  origin[d] += side * size[d];
  outer_faces = parent.outer_faces & ~(1U << (2 * d + 1 - side));
  unfolded = parent.unfolded;
  if (unfolded.unfolds() && unfolded.walls(3)[CellKind::slanted_face].excess(origin) >= 0)
    return false;
  volumes = parent.volumes;
  surfaces = parent.surfaces;
  clips = parent.clips;
  field_clips = parent.field_clips;

  volume_fields.resize(parent.volume_fields.size());
  level_fields.resize(parent.level_fields.size());
  for (const unsigned int v : volumes)
    (volume_fields[v] = parent.volume_fields[v]).halve(d, side);
  for (const unsigned int s : surfaces)
    (level_fields[s] = parent.level_fields[s]).halve(d, side);
  clip_fields.resize(parent.clip_fields.size());
  for (const unsigned int c : field_clips)
    (clip_fields[c] = parent.clip_fields[c]).halve(d, side);
  drop_layers_by_value(element, plan);
  if (!drop_layers_by_field_clips(plan))
    return false;

  shape = parent.shape;
  shape.halve(d, side);
  return drop_layers_by_place(plan);
}

unsigned int Patch::faces_of(const SceneSurface &surface, const Element &element) const
{
  return whole_faces_of(surface, element) |
         (element.jumps().empty() ? 0 : cell_faces() & jump_faces(surface, element));
}

unsigned int Patch::whole_faces_of(const SceneSurface &surface, const Element &element) const
{
  return std::visit(
      Overloaded{[](const OnCells &) { return 1U << ReferenceFace::sheet; },
                 [&](const OnBoundary &on) { return cell_faces() & faces_with(on.ids, element); },
                 [](const OnCuts &) { return 0U; }, [](const OnPlane &) { return 0U; },
                 [](const OnLevels &) { return 0U; }},
      surface.place);
}

void Patch::drop_layers_by_value(const Element &element, const ViewPlan &plan)
{
  erase_if(volumes, [&](unsigned int v)
           { return plan.has_clear_values[v] && is_transparent(volume_fields[v], plan.ramps[v]); });
  erase_if(surfaces,
           [&](unsigned int s)
           {
             const SceneSurface &surface = plan.scene.surfaces[s];
             return std::visit(
                 Overloaded{[](const OnCells &) { return false; },
                            [&](const OnBoundary &) { return faces_of(surface, element) == 0; },
                            [](const OnCuts &) { return false; },
                            [](const OnPlane &) { return false; },
                            [&](const OnLevels &)
                            { return !holds_level(s, plan) && faces_of(surface, element) == 0; }},
                 surface.place);
           });
}

bool Patch::drop_layers_by_field_clips(const ViewPlan &plan)
{
  const Scene &scene = plan.scene;
  if (scene.field_clips.empty())
    return true;
  for (const unsigned int c : field_clips)
    if (scene.field_clips[c].removes_all(clip_fields[c].range))
      return false;
  erase_if(field_clips, [&](unsigned int c)
           { return !scene.field_clips[c].removes_some(clip_fields[c].range); });
  erase_if(surfaces,
           [&](unsigned int s)
           {
             const SceneSurface &surface = scene.surfaces[s];
             return !surface.layer &&
                    (volumes.empty() || std::count(field_clips.begin(), field_clips.end(),
                                                   std::get<OnLevels>(surface.place).clip) == 0);
           });
  return true;
}

bool Patch::drop_layers_by_place(const ViewPlan &plan)
{
  const double tolerance = plan.plane_tolerance;
  bool removed = false;
  erase_if(clips,
           [&](unsigned int c)
           {
             bool inside = true;
             for (const Plane &plane : plan.clips[c].planes)
             {
               const Interval distance = shape.distance(plane);
               if (distance.upper < -tolerance)
                 return true;
               inside = inside && distance.lower >= -tolerance && distance.upper > tolerance;
             }
             removed = removed || inside;
             return false;
           });
  erase_if(surfaces,
           [&](unsigned int s)
           {
             const auto misses_plane = [&](const OnPlane &)
             {
               const Interval distance = shape.distance(plan.surfaces[s].plane);
               return distance.lower > tolerance || distance.upper < -tolerance;
             };
             return std::visit(Overloaded{[](const OnCells &) { return false; },
                                          [](const OnBoundary &) { return false; },
                                          [&](const OnCuts &) { return clips.empty(); },
                                          misses_plane, [](const OnLevels &) { return false; }},
                               plan.scene.surfaces[s].place);
           });
  return !removed && !(volumes.empty() && surfaces.empty());
}
} // namespace dealii_raycast::detail
