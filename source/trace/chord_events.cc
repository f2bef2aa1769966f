#include "trace/chord_events.h"

namespace dealii_raycast::detail
{
namespace
{
}

void ChordEvents::find_gaps(const Ray &ray)
{
  gaps.clear();
  for (const unsigned int clip : job.patch->clips)
  {
    Gap gap{-infinity, infinity, {}, {}};
    for (const Plane &plane : job.plan.clips[clip].planes)
    {
      const double height = dot(plane.point - ray.origin, plane.normal);
      const double climb = dot(ray.direction, plane.normal), depth = height / climb;
      if (climb > 0 && depth > gap.near)
        gap = {depth, gap.far, plane.normal, gap.far_normal};
      else if (climb < 0 && depth < gap.far)
        gap = {gap.near, depth, gap.near_normal, plane.normal};
      else if (climb == 0 && height >= 0)
        gap.far = -infinity;
    }
    if (gap.near < gap.far)
      gaps.push_back(gap);
  }
  if (gaps.size() < 2)
    return;

  std::sort(gaps.begin(), gaps.end(), [](const Gap &a, const Gap &b) { return a.near < b.near; });
  std::size_t last = 0;
  for (const Gap &gap : Span<const Gap>(gaps).subspan(1, gaps.size() - 1))
    if (gap.near > gaps[last].far + job.plan.plane_tolerance)
      gaps[++last] = gap;
    else if (gap.far > gaps[last].far)
      gaps[last] = {gaps[last].near, gap.far, gaps[last].near_normal, gap.far_normal};
  gaps.resize(last + 1);
}

bool ChordEvents::is_clipped(const SurfaceHit &hit) const
{
  const Projection &projection = job.plan.scene.projection;
  return hit.depth < projection.near || hit.depth > projection.far ||
         std::any_of(gaps.begin(), gaps.end(),
                     [&hit](const Gap &gap) {
                       return gap.near + hit.slack < hit.depth && hit.depth < gap.far - hit.slack;
                     });
}

void ChordEvents::add_face_hits(unsigned int surface)
{
  const Chords &chords = job.chords;
  const auto entry = static_cast<unsigned int>(chords.entry_faces[lane]);
  const auto exit = static_cast<unsigned int>(chords.exit_faces[lane]);
  if (((entry | exit) & job.surface_faces) == 0)
    return;

  const SceneSurface &style = job.plan.scene.surfaces[surface];
  const unsigned int faces = job.patch->faces_of(style, *job.element);
  const auto add = [&](unsigned int crossed, double x, float slack, unsigned int flags)
  {
    if ((crossed & faces) != 0)
      events.push_back({{middle + x * half,
                         slack,
                         surface,
                         0,
                         flags,
                         {},
                         static_cast<unsigned int>(__builtin_ctz(crossed & faces)),
                         {}},
                        x});
  };

  // Cells of a sheet need not agree on which side is the front.
  add(entry, -1, chords.near_slack[lane], 0);
  add(exit, 1, chords.far_slack[lane],
      std::holds_alternative<OnBoundary>(style.place) ? Fragment::back_side : 0);
}

void ChordEvents::add_plane_hit(unsigned int surface, double depth, const Vec3 &normal,
                                unsigned int side)
{
  const float near_slack = job.chords.near_slack[lane], far_slack = job.chords.far_slack[lane];
  if (!(depth >= middle - half - near_slack && depth <= middle + half + far_slack))
    return;

  // In a face between two cells, the cell that the clips keep has the say, or else the nearer one.
  const double x = x_of(depth);
  const bool kept_behind =
      std::holds_alternative<OnCuts>(job.plan.scene.surfaces[surface].place) && side == 0;
  const unsigned int flags = side | ((x > 0) == kept_behind ? Fragment::yields : 0);
  events.push_back({{depth, x < 0 ? near_slack : far_slack, surface, 0, flags, {}, 0, normal}, x});
}

double ChordEvents::climb(const LevelJob &level, const ChordPolynomial &slope, double x,
                          const Ray &ray) const
{
  if (const double on_chord = slope(x); std::abs(on_chord) > 100 * level.noise)
    return on_chord / half;

  // On a sliver of a chord, or where the ray grazes the level, even the sign may be roundoff.
  CellProbe probe(*job.element, *job.element_shape,
                  job.patch->to_element(job.chords.reference(lane, x)));
  return dot(probe.gradient(std::get<OnLevels>(job.plan.scene.surfaces[level.surface].place).field),
             ray.direction) /
         level.field.unit;
}

void ChordEvents::add_level_hits(const LevelJob &level, const Ray &ray)
{
  ChordPolynomial p;
  p.degree = level.field.degree;
  for (unsigned int j = 0; j <= p.degree; ++j)
    p.c[j] = level.field.on_chords[j][lane];
  const MonotonePieces pieces = monotone_pieces(p);
  const ChordPolynomial slope = p.derivative();

  // Add the root that lies at x, or just beyond it if the field there is still @p missing
  // something.
  const auto add = [&](double x, double missing, unsigned int index)
  {
    const float at_face = x < 0 ? job.chords.near_slack[lane] : job.chords.far_slack[lane];
    if (std::abs(missing) >
        level.noise + level.field.bounds[1] / job.frame.shortest_scale * at_face)
      return;
    const double rate = climb(level, slope, x, ray);
    if (std::abs(missing) > level.noise + std::abs(rate) * at_face)
      return;

    // The noise in the field moves a root, but never by much of the patch, however flat the field.
    const double slack =
        at_face + std::min(level.noise / std::abs(rate), 0.003 * job.frame.shortest_scale);
    const double beyond = missing != 0 ? std::clamp(missing / rate, -slack, slack) : 0;
    events.push_back({{middle + x * half + beyond,
                       float(slack),
                       level.surface,
                       level.first_level + index,
                       rate > 0 ? 0U : Fragment::back_side,
                       {},
                       0,
                       {}},
                      x});
  };

  for (unsigned int index = 0; index < level.levels.size(); ++index)
  {
    const double value = level.levels[index];
    const unsigned int last = pieces.n_points - 1;
    std::array<bool, 2> found_near_end{};
    for (unsigned int i = 0; i < last; ++i)
      if ((pieces.value[i] < value) != (pieces.value[i + 1] < value))
      {
        add(solve_monotone(p, pieces, i, value), 0, index);
        found_near_end = {found_near_end[0] || i == 0, i + 1 == last};
      }

    // A root that noise has pushed just past an end must not be lost by the cells on both sides.
    if (!found_near_end[0])
      add(-1, value - pieces.value[0], index);
    if (!found_near_end[1])
      add(1, value - pieces.value[last], index);
  }
}

void ChordEvents::add_stretches(double from, double to, std::uint16_t tag,
                                std::vector<Stretch> &stretches) const
{
  const auto add = [&](double near, double far, unsigned int ends)
  {
    if (near < far)
      stretches.push_back({float(x_of(near)), float(x_of(far)), near, far, std::uint16_t(ends)});
  };

  unsigned int near_end = tag & Fragment::closed_near;
  for (const Gap &gap : gaps)
    if (gap.far > from && gap.near < to)
    {
      add(from, gap.near, near_end | Fragment::closed_far);
      from = gap.far;
      near_end = Fragment::closed_near;
    }
  add(from, to, near_end | (tag & Fragment::closed_far));
}

void ChordEvents::process(const Packet &packet, unsigned int chord, std::vector<Stretch> &stretches)
{
  lane = chord;
  middle = job.chords.depth(lane, 0);
  half = 0.5 * (double(job.chords.far[lane]) - job.chords.near[lane]);
  const Ray ray = packet.ray(lane, job.plan);
  find_gaps(ray);

  events.clear();
  for (const unsigned int surface : job.patch->surfaces)
  {
    const SurfacePlace &place = job.plan.scene.surfaces[surface].place;
    if (std::holds_alternative<OnPlane>(place))
    {
      const Plane &plane = job.plan.surfaces[surface].plane;
      add_plane_hit(surface,
                    dot(plane.point - ray.origin, plane.normal) / dot(ray.direction, plane.normal),
                    plane.normal, 0);
    }
    else if (std::holds_alternative<OnCuts>(place))
      for (const Gap &gap : gaps)
      {
        add_plane_hit(surface, gap.near, gap.near_normal, Fragment::back_side);
        add_plane_hit(surface, gap.far, gap.far_normal, 0);
      }
    else if (!std::holds_alternative<OnLevels>(place))
      add_face_hits(surface);
  }
  for (const LevelJob &level : job.levels)
    add_level_hits(level, ray);
  if (events.size() > 1)
    std::sort(events.begin(), events.end(),
              [](const Event &a, const Event &b) { return a.hit.depth < b.hit.depth; });

  stretches.clear();
  const bool has_volumes = !job.volumes.empty();
  double from = middle - half;
  std::uint16_t closed = 0;
  for (auto &[hit, x] : events)
  {
    if (is_clipped(hit))
      continue;
    hit.reference = job.patch->to_element(job.chords.reference(lane, x));
    const double depth = std::clamp(hit.depth, from, std::max(from, middle + half));
    if (has_volumes)
      add_stretches(from, depth, closed | Fragment::closed_far, stretches);
    shader.shade(hit, ray, packet.slot(lane));
    from = depth;
    closed = Fragment::closed_near;
  }
  if (has_volumes && from < packet.block->shadow[packet.first_lane + lane])
    add_stretches(from, middle + half, closed, stretches);
}

void ChordEvents::process(const FaceHit &found, const Ray &ray, RaySlot slot, double slack)
{
  find_gaps(ray);
  SurfaceHit hit;
  hit.depth = found.depth;
  hit.slack = float(slack);
  hit.face = sheet_face;
  hit.reference = job.patch->to_element(2 * found.reference - Vec3{1, 1, 1});
  if (!is_clipped(hit))
    for (const unsigned int surface : job.patch->surfaces)
    {
      hit.surface = surface;
      shader.shade(hit, ray, slot);
    }
}
} // namespace dealii_raycast::detail
