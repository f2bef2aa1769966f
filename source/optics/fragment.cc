#include "optics/fragment.h"

#include "optics/segment_algebra.h"

namespace dealii_raycast::detail
{
namespace
{
Segment widen(const BasicSegment<float> &optics)
{
  return {{optics.a[0], optics.a[1], optics.a[2]}, {optics.b[0], optics.b[1], optics.b[2]}};
}

/// The part of a segment between two depths.
Segment part_between(const Fragment &segment, double from, double to)
{
  Segment optics = widen(segment.optics);
  if (from <= segment.near && segment.far <= to)
    return optics;

  // A transmission of zero is an underflow here, and a sliver of such a segment is not opaque.
  for (double &a : optics.a)
    a = std::max(a, 1e-12);
  return part(optics, (std::min(to, segment.far) - std::max(from, segment.near)) /
                          (segment.far - segment.near));
}

/// The volume between two depths, from segments of which some overlap.
Segment averaged_volume(Span<const Fragment> segments, double from, double to)
{
  Segment result;
  std::vector<Segment> accounts;
  while (from < to)
  {
    double next = to;
    for (const Fragment &segment : segments)
      if (segment.far > from)
        next = std::min(next, segment.near > from ? segment.near : segment.far);

    accounts.clear();
    for (const Fragment &segment : segments)
      if (segment.near <= from && segment.far > from)
        accounts.push_back(part_between(segment, from, next));
    result = aggregate(result, average(accounts));
    from = next;
  }
  return result;
}

/// Hands out the volume along a ray from front to back.
class VolumeSweep
{
public:
  explicit VolumeSweep(Span<const Fragment> segments) : segments(segments)
  {
    double reach = -infinity;
    for (const Fragment &segment : segments)
    {
      // What a ray that grazes a face leaves is still roundoff.
      overlapping =
          overlapping || std::min(reach, segment.far) - segment.near > 8 * segment.slack();
      reach = std::max(reach, segment.far);
    }
  }

  /// From the depth of the last call to this one.
  Segment advance_to(double to)
  {
    const double from = std::exchange(depth, std::max(depth, to));
    if (overlapping)
      return averaged_volume(segments, from, depth);

    Segment result;
    for (const Fragment &segment : segments)
      if (segment.near < depth && (segment.far > from || segment.near >= from))
        result = aggregate(result, part_between(segment, from, depth));
    return result;
  }

private:
  Span<const Fragment> segments;
  bool overlapping = false;
  double depth = -infinity;
};

unsigned int surface_of(const Fragment &hit)
{
  return hit.tag >> Fragment::surface_shift;
}

/// Keep one of the reports of each hit. Returns how many hits are left.
std::size_t remove_twins(Span<Fragment> hits)
{
  // The choice must not depend on the order of arrival, also where the depths are equal.
  const auto rank = [](const Fragment &hit)
  { return std::tie(hit.tag, hit.near, hit.optics.b, hit.optics.a); };

  std::size_t n = 0;
  for (const Fragment &hit : hits)
  {
    Fragment *const twin =
        std::find_if(hits.begin(), hits.begin() + n,
                     [&](const Fragment &kept)
                     {
                       return (kept.tag | Fragment::yields) == (hit.tag | Fragment::yields) &&
                              hit.near - kept.near <= hit.slack() + kept.slack();
                     });
    if (twin == hits.begin() + n)
      hits[n++] = hit;
    else if (rank(hit) < rank(*twin))
      *twin = hit;
  }
  return n;
}

void order_hits(Span<Fragment> hits)
{
  const auto in_front = [](const Fragment &a, const Fragment &b)
  {
    const bool level = std::abs(a.near - b.near) <= 2 * std::min(a.slack(), b.slack());
    return level && surface_of(a) != surface_of(b) ? surface_of(a) > surface_of(b)
                                                   : a.near < b.near;
  };

  // The relation is not transitive, which rules out std::sort.
  for (std::size_t i = 1; i < hits.size(); ++i)
    for (std::size_t j = i; j > 0 && in_front(hits[j], hits[j - 1]); --j)
      std::swap(hits[j], hits[j - 1]);
}

/// Move the segments before the hits, keep the order within both, and count the segments.
std::size_t separate_hits(Span<Fragment> fragments)
{
  std::size_t n_segments = 0;
  for (std::size_t i = 0; i < fragments.size(); ++i)
    if (!fragments[i].hit())
      std::rotate(fragments.begin() + n_segments++, fragments.begin() + i,
                  fragments.begin() + i + 1);
  return n_segments;
}
} // namespace

std::size_t merge_touching(Span<Fragment> sorted)
{
  std::size_t n = 0;
  double shadow = infinity;
  for (const Fragment &fragment : sorted)
  {
    const bool same_ray = n > 0 && sorted[n - 1].ray == fragment.ray;
    if (!same_ray)
      shadow = infinity;
    if (fragment.near > shadow)
      continue;

    shadow = std::min(shadow, shadow_depth(fragment));
    if (same_ray && touch(sorted[n - 1], fragment))
      extend(sorted[n - 1], fragment);
    else
      sorted[n++] = fragment;
  }
  return n;
}

RayResult composite_ray(Span<Fragment> sorted)
{
  RayResult result;
  if (sorted.size() == 1)
  {
    result.optics = widen(sorted[0].optics);
    if (sorted[0].hit())
      result.depth = sorted[0].near;
    return result;
  }

  const std::size_t n_segments = separate_hits(sorted);
  Span<Fragment> hits = sorted.subspan(n_segments, sorted.size() - n_segments);
  hits = hits.subspan(0, remove_twins(hits));
  order_hits(hits);

  VolumeSweep volume({sorted.data(), n_segments});
  for (const Fragment &hit : hits)
  {
    result.depth = std::min(result.depth, hit.near);
    result.optics = aggregate(result.optics, volume.advance_to(hit.near));
    result.optics = aggregate(result.optics, widen(hit.optics));
  }
  result.optics = aggregate(result.optics, volume.advance_to(infinity));
  return result;
}
} // namespace dealii_raycast::detail
