#include "patch.h"

#include "solid.h"

#include <algorithm>

namespace reference
{
namespace
{
using Patch = Polynomial<Vec>;

/// Whether the zero is outside the patch's convex hull, as seen along (x, y).
bool separated(const Patch &patch, double x, double y)
{
  double least = infinity, most = -infinity;
  for (const Vec &p : patch.coefficients)
  {
    least = std::min(least, x * p.x + y * p.y);
    most = std::max(most, x * p.x + y * p.y);
  }
  return least > 0 || most < 0;
}

/// The two halves of a patch along a direction, by de Casteljau's algorithm.
std::array<Patch, 2> halves(const Patch &patch, unsigned int direction)
{
  const std::size_t n = patch.degree + 1, along = direction == 0 ? 1 : n, across = n / along;
  std::array<Patch, 2> parts = {patch, patch};
  for (std::size_t line = 0; line < n; ++line)
  {
    Vec *low = &parts[0].coefficients[line * across], *high = &parts[1].coefficients[line * across];
    for (std::size_t level = 1; level < n; ++level)
    {
      for (std::size_t i = 0; i + level < n; ++i)
        high[i * along] = 0.5 * (high[i * along] + high[(i + 1) * along]);
      low[level * along] = high[0];
    }
  }
  return parts;
}

/// The parallelogram that is closest to a patch.
struct Frame
{
  explicit Frame(const Patch &patch)
  {
    const std::vector<Vec> &p = patch.coefficients;
    const Vec diagonal = p.back() - p.front(),
              other = p[patch.degree] - p[p.size() - 1 - patch.degree];
    a = 0.5 * (diagonal + other);
    b = 0.5 * (diagonal - other);
  }

  Vec coordinates(const Vec &v) const
  {
    return (1 / (a.x * b.y - a.y * b.x)) * Vec{v.x * b.y - v.y * b.x, a.x * v.y - a.y * v.x, 0};
  }

  /// Whether all derivatives are so close to the sides that iterating with the sides contracts.
  bool fits(const Patch &patch) const
  {
    const std::size_t n = patch.degree + 1;
    const std::vector<Vec> &p = patch.coefficients;
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i + 1 < n; ++i)
      {
        const Vec du = patch.degree * (p[j * n + i + 1] - p[j * n + i]);
        const Vec dv = patch.degree * (p[(i + 1) * n + j] - p[i * n + j]);
        if (!(norm(coordinates(du - a)) < 0.25 && norm(coordinates(dv - b)) < 0.25))
          return false;
      }
    return true;
  }

  Vec a, b;
};

void search(const Patch &patch, const Vec &corner, double width, std::vector<Vec> &found)
{
  const Frame frame(patch);
  for (const Vec &side : {frame.a, frame.b})
    if (separated(patch, -side.y, side.x) || separated(patch, side.x, side.y))
      return;

  if (frame.fits(patch))
  {
    Vec place{0.5, 0.5, 0}, free = place;
    for (unsigned int i = 0; i < 40; ++i)
    {
      const Vec last = place;
      free = place - frame.coordinates(patch.value(place));
      place = {std::clamp(free.x, 0., 1.), std::clamp(free.y, 0., 1.), 0};
      if (max_norm(place - last) < 1e-13)
        break;
    }
    const Vec zero = corner + width * place;
    const auto same = [&](const Vec &other) { return max_norm(other - zero) < 1e-10; };
    if (width * max_norm(free - place) < 1e-12 && std::none_of(found.begin(), found.end(), same))
      found.push_back(zero);
    return;
  }

  if (width < 1e-8)
    throw DegenerateRay("A ray is tangent to a face.");
  const auto columns = halves(patch, 0);
  for (unsigned int i = 0; i < 2; ++i)
  {
    const auto quarters = halves(columns[i], 1);
    for (unsigned int j = 0; j < 2; ++j)
      search(quarters[j], corner + width / 2 * Vec{double(i), double(j), 0}, width / 2, found);
  }
}
} // namespace

std::vector<Vec> zeros(const Polynomial<Vec> &patch)
{
  std::vector<Vec> found;
  search(patch, {}, 1, found);
  return found;
}
} // namespace reference
