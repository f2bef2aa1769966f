#include "trace/intersect/ray_patch.h"

namespace dealii_raycast::detail
{
namespace
{
/// Both limits matter only for rays that graze a face more closely than roundoff can tell.
constexpr unsigned int max_levels = 80, max_visits = 20000;

double cross_2d(const Vec3 &a, const Vec3 &b)
{
  return a.x * b.y - a.y * b.x;
}
double length_2d(const Vec3 &a)
{
  return std::abs(a.x) + std::abs(a.y);
}

/// Whether the net keeps to one side of the line through the ray that runs along @p tangent.
bool is_clear(const Net<Vec3> &net, const Vec3 &tangent, double margin)
{
  Interval sides;
  for (const Vec3 &point : net.c)
    sides.include(cross_2d(tangent, point));
  const double reach = margin * length_2d(tangent);
  return sides.lower > reach || sides.upper < -reach;
}

/// Whether the Jacobian stays within 30 % of the mean one, given by its columns. Then the part
/// meets the ray at most once, and Newton's method finds the place.
bool is_nearly_linear(const Net<Vec3> &net, const std::array<Vec3, 2> &mean)
{
  std::array<double, 2> row_sum{};
  for (unsigned int d = 0; d < 2; ++d)
  {
    std::array<double, 2> worst{};
    const std::size_t stride = net.stride(d);
    for (unsigned int j = 0; j + d < net.size[1]; ++j)
      for (unsigned int i = 0; i + 1 - d < net.size[0]; ++i)
      {
        const std::size_t at = std::size_t(j) * net.size[0] + i;
        const Vec3 excess = (net.size[d] - 1.0) * (net.c[at + stride] - net.c[at]) - mean[d];
        worst[0] = std::max(worst[0], std::abs(cross_2d(excess, mean[1])));
        worst[1] = std::max(worst[1], std::abs(cross_2d(mean[0], excess)));
      }
    row_sum = {row_sum[0] + worst[0], row_sum[1] + worst[1]};
  }
  return std::max(row_sum[0], row_sum[1]) < 0.3 * std::abs(cross_2d(mean[0], mean[1]));
}

Vec3 across(const Ray &ray, const Vec3 &point)
{
  const Vec3 on_ray = ray.at(point.z);
  return {point.x - on_ray.x, point.y - on_ray.y, point.z};
}

void intersect_parallelogram(const Shape &shape, unsigned int face, const Ray &ray, double margin,
                             std::vector<FaceHit> &hits)
{
  const ReferenceFace axes{face};
  const unsigned int d = axes.across(), u = axes.first(), v = axes.second();
  const Vec3 corner = across(ray, shape.origin + double(axes.side()) * shape.edges[d]);
  const Vec3 along_u = shape.edges[u] - shape.edges[u].z * ray.direction;
  const Vec3 along_v = shape.edges[v] - shape.edges[v].z * ray.direction;
  const double area = cross_2d(along_u, along_v), size = std::abs(area);
  const double sign = area > 0 ? 1 : -1;
  const double s = sign * cross_2d(along_v, corner), t = sign * cross_2d(corner, along_u);
  if (size == 0 || std::abs(s - 0.5 * size) > 0.5 * size + margin * length_2d(along_v) ||
      std::abs(t - 0.5 * size) > 0.5 * size + margin * length_2d(along_u))
    return;

  const Vec3 reference = axes.point(std::clamp(s / size, 0.0, 1.0), std::clamp(t / size, 0.0, 1.0));
  hits.push_back({corner.z + reference[u] * shape.edges[u].z + reference[v] * shape.edges[v].z,
                  reference, face, area > 0});
}
} // namespace

void RayPatchIntersector::intersect(const Shape &shape, unsigned int face, const Ray &ray,
                                    double margin, std::vector<FaceHit> &hits)
{
  if (shape.affine)
  {
    intersect_parallelogram(shape, face, ray, margin, hits);
    return;
  }

  const ReferenceFace axes{face};
  const unsigned int d = axes.across(), u = axes.first(), v = axes.second();
  const Net<Vec3> &whole = shape.net;
  const Vec3 *first = &whole.c[axes.side() * (whole.size[d] - 1) * whole.stride(d)];
  const std::size_t stride_u = whole.stride(u), stride_v = whole.stride(v);

  nets.resize(max_levels + 1);
  Net<Vec3> &net = nets[0];
  net.reshape({whole.size[u], whole.size[v], 1});
  for (unsigned int j = 0; j < net.size[1]; ++j)
    for (unsigned int i = 0; i < net.size[0]; ++i)
      net.c[std::size_t(j) * net.size[0] + i] = across(ray, first[i * stride_u + j * stride_v]);

  query = {face, margin, &hits, max_visits};
  search(0, {{0, 0}, {1, 1}});
}

void RayPatchIntersector::search(unsigned int level, const Part &part)
{
  const Net<Vec3> &net = nets[level];
  const Vec3 diagonal = net.c.back() - net.c.front();
  const Vec3 other_diagonal = net.c[net.size[0] - 1] - net.c[net.c.size() - net.size[0]];
  const std::array<Vec3, 2> mean = {0.5 * (diagonal + other_diagonal),
                                    0.5 * (diagonal - other_diagonal)};
  for (const Vec3 &tangent : {mean[0], mean[1], Vec3{1, 0, 0}, Vec3{0, 1, 0}})
    if (is_clear(net, tangent, query.margin))
      return;

  if (is_nearly_linear(net, mean))
  {
    solve(net, part);
    return;
  }

  // Halve the direction that looks longer. The first edge of the net speaks for a closed curve.
  const double length_u = length_2d(mean[0]) + length_2d(net.c[1] - net.c[0]);
  const double length_v = length_2d(mean[1]) + length_2d(net.c[net.size[0]] - net.c[0]);
  if (level == max_levels || std::max(length_u, length_v) < query.margin)
    return;
  const unsigned int d = length_u >= length_v ? 0 : 1;
  for (unsigned int side = 0; side < 2 && query.visits_left > 0; ++side)
  {
    --query.visits_left;
    nets[level + 1] = net;
    halve(nets[level + 1], d, side);
    Part half = part;
    half.size[d] *= 0.5;
    half.origin[d] += side * half.size[d];
    search(level + 1, half);
  }
}

void RayPatchIntersector::solve(const Net<Vec3> &net, const Part &part)
{
  Vec3 x{0.5, 0.5, 0};
  for (unsigned int iteration = 0; iteration < 30; ++iteration)
  {
    const Jet<Vec3> jet = evaluate_jet(net.size, net.c.data(), x);
    const auto &[along_u, along_v, unused] = jet.derivative;
    const double area = cross_2d(along_u, along_v);
    const Vec3 target = {x.x - cross_2d(jet.value, along_v) / area,
                         x.y - cross_2d(along_u, jet.value) / area, 0};
    const Vec3 next = {std::clamp(target.x, 0.0, 1.0), std::clamp(target.y, 0.0, 1.0), 0};
    const Vec3 step = next - x;
    x = next;

    // Convergence is quadratic, so that what such a step leaves is roundoff.
    if (length_2d(step) > 3e-8)
      continue;

    const double size = std::abs(area);
    if (std::abs(target.x - x.x) * size > query.margin * length_2d(along_v) ||
        std::abs(target.y - x.y) * size > query.margin * length_2d(along_u))
      return;

    const Vec3 reference = ReferenceFace{query.face}.point(part.origin[0] + x.x * part.size[0],
                                                           part.origin[1] + x.y * part.size[1]);
    query.hits->push_back(
        {jet.value.z + step.x * along_u.z + step.y * along_v.z, reference, query.face, area > 0});
    return;
  }
}
} // namespace dealii_raycast::detail
