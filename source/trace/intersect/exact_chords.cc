#include "trace/intersect/exact_chords.h"

#include "base/bits.h"

namespace dealii_raycast::detail
{
const std::vector<FaceHit> &ExactIntersector::find_hits(const Shape &shape, unsigned int faces,
                                                        const Ray &ray, double margin)
{
  hits.clear();
  for_each_bit(faces,
               [&](unsigned int face) { intersector.intersect(shape, face, ray, margin, hits); });
  return hits;
}

const std::vector<ExactChord> &ExactIntersector::find_chords(const Shape &shape, bool right_handed,
                                                             const Ray &ray, double margin)
{
  find_hits(shape, ReferenceFace::all, ray, margin);
  const auto enters = [right_handed](const FaceHit &hit)
  { return hit.ascending == ReferenceFace{hit.face}.enters_ascending(right_handed); };
  const auto order = [&](const FaceHit &hit)
  { return hit.depth + (enters(hit) ? -margin : margin); };
  std::sort(hits.begin(), hits.end(),
            [&](const FaceHit &a, const FaceHit &b) { return order(a) < order(b); });

  // At an edge the ray enters or leaves through several faces at once.
  chords.clear();
  for (auto entry = std::find_if(hits.begin(), hits.end(), enters); entry != hits.end();)
  {
    const auto exit = std::find_if_not(entry, hits.end(), enters);
    if (exit == hits.end())
      break;
    chords.push_back(
        {{entry->depth, entry->reference}, {std::max(exit->depth, entry->depth), exit->reference}});
    entry = std::find_if(exit, hits.end(), enters);
  }
  return chords;
}

double depth_at_face(const Shape &shape, const Ray &ray, const Vec3 &x)
{
  const Vec3 size = absolute(x);
  const ReferenceFace face{2 * index_of_largest(std::array{size.x, size.y, size.z})};
  const Jet<Vec3> jet = shape.at(0.5 * (x + Vec3{1, 1, 1}));
  const Vec3 normal = cross(jet.derivative[face.first()], jet.derivative[face.second()]);
  const double climb = dot(normal, ray.direction);
  return jet.value.z + (climb != 0 ? dot(normal, jet.value - ray.at(jet.value.z)) / climb : 0);
}
} // namespace dealii_raycast::detail
