#include "trace/patch.h"

#include "trace/ray_patch.h"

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

void load_field(PatchField &field, const Element &element, unsigned int slot)
{
  const FieldNet source = element.field(slot);
  field.state = PatchField::State::absent;
  if (source.coefficients.empty())
    return;

  field.offset = source.coefficients[0];
  double sum = 0;
  if (source.degree == 0)
  {
    // Trilinear fields have the quickest path.
    field.net.reshape(net_size(element.dim(), 1));
    std::fill(field.net.c.begin(), field.net.c.end(), 0);
    sum = field.offset;
  }
  else
  {
    field.net.reshape(net_size(element.dim(), source.degree));
    for (std::size_t i = 0; i < field.net.c.size(); ++i)
      sum += field.net.c[i] = source.coefficients[i] - field.offset;
  }
  field.state = std::isfinite(sum) ? PatchField::State::regular : PatchField::State::not_finite;
  find_range(field);
}

void halve_field(PatchField &field, const PatchField &parent, unsigned int d, unsigned int side)
{
  field = parent;
  if (field.state != PatchField::State::regular)
    return;
  halve(field.net, d, side);
  const double first = field.net.c[0];
  field.offset += first;
  for (double &c : field.net.c)
    c -= first;
  find_range(field);
}

bool has_hole(const Element &element, unsigned int slot)
{
  return element.field(slot).coefficients.empty();
}

bool has_hole(const Element &element, const UserOptics &optics)
{
  return std::any_of(optics.fields.begin(), optics.fields.end(),
                     [&element](unsigned int slot) { return has_hole(element, slot); });
}

bool can_draw(const SceneSurface &surface, const Element &element)
{
  if ((std::holds_alternative<OnCells>(surface.place)) != (element.dim() == 2))
    return false;
  if (surface.material)
    return !has_hole(element, *surface.material);
  return !(surface.color_field && has_hole(element, *surface.color_field));
}

/// Sets the field's first piece on the way.
bool is_transparent(PatchField &field, const Ramp &ramp)
{
  if (field.state == PatchField::State::not_finite)
    return ramp.limits[ramp.nan_piece].max_beta == 0;
  field.first_piece = ramp.piece_of(field.range.lower);
  for (unsigned int piece = field.first_piece;
       piece < ramp.nan_piece && ramp.edges[piece] <= field.range.upper; ++piece)
    if (ramp.limits[piece].max_beta > 0)
      return false;
  return true;
}

bool holds_level(const PatchField &field, const std::vector<double> &levels)
{
  if (field.state != PatchField::State::regular)
    return false;

  // A field that is constant up to roundoff has no level surface.
  const double roundoff =
      1e-13 * std::max(std::abs(field.range.lower), std::abs(field.range.upper));
  const double margin = roundoff + 1e-10 * field.range.width();
  const auto level = std::lower_bound(levels.begin(), levels.end(), field.range.lower - margin);
  return field.range.width() > roundoff && level != levels.end() &&
         *level <= field.range.upper + margin;
}
} // namespace

bool Patch::load(const Element &element, const ViewPlan &plan)
{
  const Scene &scene = plan.scene;
  origin = {};
  size = {1, 1, element.dim() == 3 ? 1.0 : 0.0};
  outer_faces = 0x3f;

  volumes.clear();
  volume_fields.resize(scene.volumes.size());
  for (unsigned int v = 0; v < scene.volumes.size() && element.dim() == 3; ++v)
  {
    const SceneVolume &volume = scene.volumes[v];
    if (!volume.medium)
      load_field(volume_fields[v], element, volume.field);
    if (volume.medium ? !has_hole(element, *volume.medium)
                      : volume_fields[v].state != PatchField::State::absent)
      volumes.push_back(v);
  }

  surfaces.clear();
  level_fields.resize(scene.surfaces.size());
  for (unsigned int s = 0; s < scene.surfaces.size(); ++s)
    if (can_draw(scene.surfaces[s], element))
    {
      if (std::holds_alternative<OnLevels>(scene.surfaces[s].place))
        load_field(level_fields[s], element, std::get<OnLevels>(scene.surfaces[s].place).field);
      surfaces.push_back(s);
    }

  drop_layers_by_value(element, plan);
  if (volumes.empty() && surfaces.empty())
    return false;

  clips.clear();
  for (unsigned int c = 0; c < plan.clips.size(); ++c)
    clips.push_back(c);
  shape.load(element, scene.warp, scene.projection);
  return drop_layers_by_place(plan);
}

bool Patch::become_half(const Patch &parent, unsigned int d, unsigned int side,
                        const Element &element, const ViewPlan &plan)
{
  origin = parent.origin;
  size = parent.size;
  size[d] *= 0.5;
  origin[d] += side * size[d];
  outer_faces = parent.outer_faces & ~(1U << (2 * d + 1 - side));
  volumes = parent.volumes;
  surfaces = parent.surfaces;
  clips = parent.clips;

  volume_fields.resize(parent.volume_fields.size());
  level_fields.resize(parent.level_fields.size());
  for (const unsigned int v : volumes)
    halve_field(volume_fields[v], parent.volume_fields[v], d, side);
  for (const unsigned int s : surfaces)
    halve_field(level_fields[s], parent.level_fields[s], d, side);
  drop_layers_by_value(element, plan);

  shape = parent.shape;
  shape.halve(d, side);
  return drop_layers_by_place(plan);
}

unsigned int Patch::faces_of(const SceneSurface &surface, const Element &element) const
{
  if (std::holds_alternative<OnCells>(surface.place))
    return 1U << sheet_face;
  if (!std::holds_alternative<OnBoundary>(surface.place))
    return 0;

  const std::vector<std::uint32_t> &ids = std::get<OnBoundary>(surface.place).ids;
  unsigned int faces = outer_faces & element.boundary_mask();
  for (unsigned int face = 0; face < 6 && !ids.empty(); ++face)
    if ((faces >> face & 1) != 0 &&
        std::find(ids.begin(), ids.end(), element.boundary_id(face)) == ids.end())
      faces &= ~(1U << face);
  return faces;
}

void Patch::drop_layers_by_value(const Element &element, const ViewPlan &plan)
{
  erase_if(
      volumes, [&](unsigned int v)
      { return !plan.scene.volumes[v].medium && is_transparent(volume_fields[v], plan.ramps[v]); });
  erase_if(surfaces,
           [&](unsigned int s)
           {
             const SceneSurface &surface = plan.scene.surfaces[s];
             if (std::holds_alternative<OnLevels>(surface.place))
               return !holds_level(level_fields[s], plan.surfaces[s].levels);
             return std::holds_alternative<OnBoundary>(surface.place) &&
                    faces_of(surface, element) == 0;
           });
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
             const SurfacePlace &place = plan.scene.surfaces[s].place;
             if (!std::holds_alternative<OnPlane>(place))
               return std::holds_alternative<OnCuts>(place) && clips.empty();
             const Interval distance = shape.distance(plan.surfaces[s].plane);
             return distance.lower > tolerance || distance.upper < -tolerance;
           });
  return !removed && !(volumes.empty() && surfaces.empty());
}
} // namespace dealii_raycast::detail
