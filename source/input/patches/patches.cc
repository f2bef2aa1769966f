#include "input/patches/patches.h"

#include "geometry/net.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealii_raycast::detail
{
namespace
{
/// Whether a point in single precision may be the rounded @p exact one, of a cell of this size.
bool is_rounded(const Vec3 &given, const Vec3 &exact, double size)
{
  constexpr double roundoff = 1e-12;
  return norm(given - exact) <=
         std::numeric_limits<float>::epsilon() * norm(exact) + roundoff * size;
}

double size_of(const GivenPatch &patch)
{
  return norm(patch.vertices[1] - patch.vertices[0]);
}
} // namespace

void Patches::reserve(std::size_t n_patches, std::size_t n_samples)
{
  entries.reserve(n_patches);
  values.reserve(n_patches * n_samples * n_components);
  all_points.reserve(n_patches * (3 << dim));
}

Vec3 Patches::given_point(const GivenPatch &patch, std::size_t pick) const
{
  const PatchGrid &grid = grid_of(patch.kind);
  Vec3 point;
  for (unsigned int d = 0; d < patch.n_coordinates; ++d)
    point[d] = patch.rows[(n_components + d) * grid.n_samples + grid.picks[pick]];
  return point;
}

/// Vertices have double precision, but the patches of faces need not list them as their samples.
std::array<Vec3, 8> Patches::corners_of(const GivenPatch &patch) const
{
  std::array<Vec3, 8> corners;
  for (unsigned int c = 0; c < 1U << dim; ++c)
  {
    corners[c] = patch.vertices[patch.kind.vertex_at(c)];
    if (patch.n_coordinates == 0)
      continue;
    const Vec3 given = given_point(patch, grid_of(patch.kind).corners[c]);
    for (unsigned int v = 0; v <= 1U << dim && !is_rounded(given, corners[c], size_of(patch)); ++v)
      corners[c] = v < 1U << dim ? patch.vertices[patch.kind.vertex_at(v)] : given;
  }
  return corners;
}

/// Returns whether there are any. A node that is straight but for rounding becomes straight in all
/// its cells alike.
bool Patches::find_bends(const GivenPatch &patch, const std::array<Vec3, 8> &corners)
{
  const PatchGrid &grid = grid_of(patch.kind);
  if (patch.n_coordinates == 0 || grid.degree == 1)
    return false;
  bool is_bent = false;
  given_bends.clear();
  for (std::size_t i = 0; i < grid.places.size(); ++i)
  {
    const Vec3 straight = evaluate(net_size(dim, 1), corners.data(), grid.places[i]),
               given = given_point(patch, i);
    const Vec3 bend = is_rounded(given, straight, size_of(patch)) ? Vec3() : given - straight;
    is_bent = is_bent || !(bend == Vec3());
    given_bends.insert(given_bends.end(), {bend.x, bend.y, bend.z});
  }
  if (is_bent)
    grid.interpolate(given_bends.data(), 3, bends);
  if (is_bent && patch.curved_parts)
    keep_bends_on(*patch.curved_parts);
  return is_bent;
}

void Patches::keep_bends_on(const std::vector<unsigned int> &parts)
{
  std::vector<std::uint8_t> is_kept;
  for (const Vec3 &node : CellNodes::of(CellKind::cube, dim, bends.degree()).points)
  {
    // A node lies on a part that has all the corners around it.
    unsigned int around = 0;
    for (unsigned int c = 0; c < 1U << dim; ++c)
      if (const Vec3 gap = absolute(node - Vec3{double(c & 1), double(c >> 1 & 1), double(c >> 2)});
          std::max({gap.x, gap.y, gap.z}) < 1)
        around |= 1U << c;
    is_kept.push_back(std::any_of(parts.begin(), parts.end(),
                                  [&](unsigned int part) { return (around & ~part) == 0; }));
  }
  (fit ? *fit : fit.emplace(dim, bends.degree())).spread(is_kept, bends.values());
}

void Patches::add(const GivenPatch &patch)
{
  const PatchGrid &grid = grid_of(patch.kind);
  const std::array<Vec3, 8> corners = corners_of(patch);
  const bool is_bent = find_bends(patch, corners);
  entries.push_back({values.size(), all_points.size(), patch.kind, is_bent});

  if (grid.picks.size() == grid.n_samples)
    values.insert(values.end(), patch.rows.begin(),
                  patch.rows.begin() + n_components * grid.n_samples);
  else
    for (unsigned int c = 0; c < n_components; ++c)
      for (const std::uint32_t pick : grid.picks)
        values.push_back(patch.rows[c * grid.n_samples + pick]);

  if (!is_bent)
  {
    all_points.resize(all_points.size() + (3U << dim));
    double *at = &all_points[entries.back().first_point];
    for (unsigned int c = 0; c < 1U << dim; ++c)
      for (unsigned int d = 0; d < 3; ++d)
        *at++ = corners[c][d];
    return;
  }
  curved_degree = std::max(curved_degree, grid.degree);
  const double *bend = bends.values().data();
  for (const Vec3 &node : CellNodes::of(CellKind::cube, dim, grid.degree).points)
  {
    const Vec3 straight = evaluate(net_size(dim, 1), corners.data(), node);
    for (unsigned int d = 0; d < 3; ++d)
      all_points.push_back(straight[d] + *bend++);
  }
}

std::vector<double> Patches::nodes(std::size_t patch) const
{
  NodalPolynomial shape(dim, 3);
  double *const given = shape.reset(is_curved(patch) ? degree(patch) : 1);
  std::copy_n(points(patch), shape.size(), given);
  shape.resample(degree(patch));
  return {shape.values().begin(), shape.values().end()};
}

void Patches::fit_to(std::size_t patch, Span<const HangingPart> parts, const double *masters)
{
  std::vector<double> fitted = nodes(patch);
  (fit ? *fit : fit.emplace(dim, degree(patch))).apply(parts, masters, fitted.data());
  entries[patch].first_point = all_points.size();
  entries[patch].is_curved = degree(patch) > 1;
  curved_degree = std::max(curved_degree, degree(patch));
  all_points.insert(all_points.end(), fitted.begin(), fitted.end());
}

bool Patches::all_finite() const
{
  return std::all_of(values.begin(), values.end(), [](float x) { return std::isfinite(x); });
}

void Patches::sample(std::size_t patch, unsigned int component, std::vector<double> &scratch,
                     NodalPolynomial &result) const
{
  const PatchGrid &grid = grid_of(kind(patch));
  const float *const first = &values[entries[patch].first_value + component * grid.picks.size()];
  scratch.assign(first, first + grid.picks.size());
  if (std::all_of(scratch.begin(), scratch.end(), [&](double x) { return x == scratch[0]; }))
    *result.reset(0) = scratch[0];
  else
    grid.interpolate(scratch.data(), 1, result);
}
} // namespace dealii_raycast::detail
