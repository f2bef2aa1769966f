#include "trace/exact_chords.h"

namespace dealii_raycast::detail
{
namespace
{
double max_norm(const Vec3 &v)
{
  return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

/// A point of a ray in a shape.
struct Station
{
  double depth;
  Vec3 reference;
  unsigned int faces;
};

/// Follows a ray through a shape between two of its hits.
struct PathFitter
{
  const Shape &shape;
  const Ray &ray;
  double accuracy;
  std::vector<ExactChord> &chords;

  /// Newton's method, kept near the cell. Where the map is singular it gives its best guess.
  Vec3 locate(double depth, Vec3 x) const
  {
    const Vec3 point = ray.at(depth);
    for (unsigned int iteration = 0; iteration < 20; ++iteration)
    {
      const Jet<Vec3> jet = shape.at(x);
      const Vec3 step = multiply(dual_axes(jet.derivative), point - jet.value);
      const double size = max_norm(step);
      if (!std::isfinite(step.x + step.y + step.z))
        break;
      x += std::min(1.0, 0.25 / size) * step;
      for (unsigned int d = 0; d < 3; ++d)
        x[d] = std::clamp(x[d], -1e-3, 1 + 1e-3);
      if (size < 2e-5)
        break;
    }
    return x;
  }

  Station station(const Station &a, const Station &b, double depth) const
  {
    const double w = (depth - a.depth) / (b.depth - a.depth);
    const Vec3 guess = a.reference + w * (b.reference - a.reference);
    return {depth, shape.affine ? guess : locate(depth, guess), 0};
  }

  /// Append chords from a to b, halving until a polynomial describes each.
  void fit(const Station &a, const Station &b, const Interval &depths, unsigned int level) const
  {
    if (b.depth <= depths.lower || a.depth >= depths.upper)
      return;

    const double middle = 0.5 * (a.depth + b.depth), half = 0.5 * (b.depth - a.depth);
    std::array<Vec3, exact_path_degree + 1> c = {0.5 * (a.reference + b.reference),
                                                 0.5 * (b.reference - a.reference)};
    if (!shape.affine && half > 0)
    {
      const Station center = station(a, b, middle);
      const bool fits = fit_quartic(middle, half, center.reference, c);
      constexpr unsigned int max_level = 9;
      if (!fits && level < max_level)
      {
        fit(a, center, depths, level + 1);
        fit(center, b, depths, level + 1);
        return;
      }
      if (!fits)
        c = {0.5 * (a.reference + b.reference), 0.5 * (b.reference - a.reference)};
    }

    if (a.depth < depths.lower || b.depth > depths.upper)
    {
      fit(a.depth < depths.lower ? station(a, b, depths.lower) : a,
          b.depth > depths.upper ? station(a, b, depths.upper) : b, depths, level);
      return;
    }

    for (Vec3 &coefficient : c)
      coefficient = 2 * coefficient;
    c[0] = c[0] - Vec3{1, 1, 1};
    chords.push_back({a.depth, b.depth, c, a.faces, b.faces});
  }

  /// Turn the line @p c into the quartic through the five Chebyshev extrema, and check it.
  bool fit_quartic(double middle, double half, const Vec3 &center,
                   std::array<Vec3, exact_path_degree + 1> &c) const
  {
    const double node = std::sqrt(0.5);
    const Vec3 end_mean = c[0], end_slope = c[1], bend = end_mean - center;
    if (2 * max_norm(bend) > 0.75 * exact_path_bounds[2])
      return false;

    const Vec3 guess = center + 0.5 * bend;
    const Vec3 before = locate(middle - node * half, guess - node * end_slope);
    const Vec3 after = locate(middle + node * half, guess + node * end_slope);
    c[0] = center;
    c[3] = 2 * (end_slope - node * (after - before));
    c[1] = end_slope - c[3];
    c[4] = 2 * (bend - (after + before - 2 * center));
    c[2] = bend - c[4];
    for (unsigned int j = 2; j <= exact_path_degree; ++j)
      if (2 * max_norm(c[j]) > exact_path_bounds[j])
        return false;

    // The error of the interpolant peaks between the inner nodes.
    for (const double s : {-0.38, 0.38})
    {
      const Vec3 x = c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * c[4])));
      if (!(2 * max_norm(locate(middle + s * half, x) - x) <= accuracy))
        return false;
    }
    return true;
  }
};
} // namespace

void ExactChordFinder::find(const Shape &shape, const Ray &ray, const Interval &depths,
                            double margin, double accuracy, std::vector<ExactChord> &chords)
{
  chords.clear();
  hits.clear();
  for (unsigned int face = 0; face < 6; ++face)
    intersector.intersect(shape, face, ray, margin, hits);
  if (hits.size() < 2)
    return;

  // A flat cell has no inside, but its faces can still be drawn, and so it needs a chord.
  const bool right_handed = determinant(shape.at({0.5, 0.5, 0.5}).derivative) >= 0;
  const auto enters = [right_handed](const FaceHit &hit)
  { return (hit.ascending == right_handed) == (hit.face % 2 == 0); };
  const auto order = [&](const FaceHit &hit)
  { return hit.depth + (enters(hit) ? -margin : margin); };
  std::sort(hits.begin(), hits.end(),
            [&](const FaceHit &a, const FaceHit &b) { return order(a) < order(b); });

  // At an edge the ray enters or leaves through several faces at once.
  const PathFitter fitter{shape, ray, accuracy, chords};
  std::size_t i = 0;
  const auto take = [&](bool entering)
  {
    Station station{hits[i].depth, hits[i].reference, 0};
    for (; i < hits.size() && enters(hits[i]) == entering; ++i)
      station.faces |= 1U << hits[i].face;
    return station;
  };
  take(false);
  while (i < hits.size())
  {
    const Station entry = take(true);
    if (i == hits.size())
      break;
    Station exit = take(false);
    exit.depth = std::max(exit.depth, entry.depth);
    fitter.fit(entry, exit, depths, 0);
  }
}
} // namespace dealii_raycast::detail
