#include "trace/exact_lanes.h"

namespace dealii_raycast::detail
{
namespace
{
/// About what single precision leaves of a well-placed face, relative to the patch. Exact depths
/// get this slack too, so that they join their neighbours.
constexpr double usual_slack = 2e-6;
} // namespace

double ExactLanes::margin() const
{
  const Shape &shape = job.patch->shape;
  const Vec3 first = shape.corner(0), last = shape.corner(shape.dim == 3 ? 7 : 3);
  return job.plan.roundoff(std::max(std::abs(first.z), std::abs(last.z)));
}

void ExactLanes::trace_sheet(const Ray &ray, RaySlot slot)
{
  const Shape &shape = job.patch->shape;
  const double roundoff = margin();
  hits.clear();
  intersector.intersect(shape, sheet_face, ray, roundoff, hits);
  if (hits.empty())
    return;

  const Vec3 diagonal = absolute(shape.corner(3) - shape.corner(0));
  const double slack = usual_slack * (diagonal.x + diagonal.y + diagonal.z) + 100 * roundoff;
  for (const FaceHit &hit : hits)
    events.process(hit, ray, slot, slack);
  ++job.n_segments;
}

void ExactLanes::intersect(const Packet &packet, unsigned int lanes)
{
  const Projection &projection = job.plan.scene.projection;
  pending = round = 0;
  for (; lanes != 0; lanes &= lanes - 1)
  {
    const auto lane = static_cast<unsigned int>(__builtin_ctz(lanes));
    const Ray ray = packet.ray(lane, job.plan);
    if (job.patch->shape.dim == 2)
    {
      trace_sheet(ray, packet.slot(lane));
      continue;
    }
    finder.find(job.patch->shape, ray, {projection.near, projection.far}, margin(), job.path_error,
                found[lane]);
    if (!found[lane].empty())
      pending |= 1U << lane;
  }
}

unsigned int ExactLanes::next_chords()
{
  Chords &chords = job.chords;
  chords.degree = job.patch->shape.affine ? 1 : exact_path_degree;
  const unsigned int lanes = pending;
  for (unsigned int rest = lanes; rest != 0; rest &= rest - 1)
  {
    const auto lane = static_cast<unsigned int>(__builtin_ctz(rest));
    const ExactChord &chord = found[lane][round];
    if (round + 1 == found[lane].size())
      pending &= ~(1U << lane);

    chords.base[lane] = float(chord.near);
    chords.near[lane] = float(chord.near - chords.base[lane]);
    chords.far[lane] = float(chord.far - chords.base[lane]);

    // The depth in which some reference coordinate changes by one, but no more than the patch has.
    const Vec3 slope = absolute(chord.path[1]);
    const double half = 0.5 * (chord.far - chord.near);
    const double scale = half > 0 ? half / std::max({slope.x, slope.y, slope.z, 1e-6}) : 0;
    chords.near_slack[lane] = chords.far_slack[lane] = float(
        std::max<double>(usual_slack, job.patch->shape.affine ? 0 : 10 * job.path_error) * scale +
        4 * margin() + 2e-14 * std::abs(chord.near));

    chords.entry_faces[lane] = float(chord.entry_faces);
    chords.exit_faces[lane] = float(chord.exit_faces);
    chords.path_middle[lane] = 0;
    chords.path_half[lane] = 1;
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int j = 0; j <= chords.degree; ++j)
        chords.path[d][j][lane] = float(chord.path[j][d]);
  }
  ++round;
  return lanes;
}
} // namespace dealii_raycast::detail
