#include "trace/patch_job.h"

#include "optics/gauss_error-inl.h"

namespace dealii_raycast::detail
{
namespace
{
float bounded(double x)
{
  return float(std::clamp(x, -1e30, 1e30));
}
} // namespace

void RayFrame::set(const BoxFrame &box, const Rect &rays, const ViewPlan &plan)
{
  const Projection &projection = plan.scene.projection;
  column = (rays.x0 + rays.x1) >> 1;
  row = (rays.y0 + rays.y1) >> 1;
  base = SplitDepth::of(box.center.z);
  const double depth = double(base.high) + base.low;
  near = bounded(projection.near - depth);
  far = bounded(projection.far - depth);
  reach = float(box.depth_reach);
  least_slack = float(2e-14 * std::abs(depth));
  origin_weight = float(projection.perspective ? depth : 1);
  direction_weight = projection.perspective ? 1 : 0;

  // Packets reach up to three rays beyond the rectangle.
  const double columns = 0.5 * (rays.x1 - rays.x0) + 3.5, rows = 0.5 * (rays.y1 - rays.y0) + 3.5;
  const Ray ray = plan.ray(column, row);
  const Vec3 start = ray.at(depth) - box.center;
  float fastest = 0;
  worst_error = 0;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const Vec3 &gradient = box.dual[d];
    origin[d] = float(dot(gradient, start));
    direction[d] = float(dot(gradient, ray.direction));
    per_column[d] = float(plan.spacing * gradient.x);
    per_row[d] = float(-plan.spacing * gradient.y);

    // Only rays in the rectangle can meet the patch, so that the others need not be accurate.
    const float across = std::abs(per_column[d]), down = std::abs(per_row[d]);
    const float offset = float(columns - 3) * across + float(rows - 3) * down;
    const float turn = direction_weight * (float(columns) * across + float(rows) * down);
    const float speed = std::abs(direction[d]) + turn;
    error[d] = 1e-7F * (1 + std::abs(origin[d]) + std::abs(origin_weight) * offset + speed * reach);
    fastest = std::max(fastest, speed);
    worst_error = std::max(worst_error, error[d] / std::max(std::abs(direction[d]) - turn, 0.0F));
  }
  shortest_scale = 1 / fastest;
}

bool VolumeJob::prepare(const PatchField &source, const TaylorBounds *path, double patch_size,
                        const ViewPlan &plan, unsigned int new_index)
{
  index = new_index;
  volume = &plan.scene.volumes[index];
  ramp = &plan.ramps[index];
  one_step = too_coarse = false;
  max_beta = 0;
  if (volume->medium)
    return true;

  const bool finite = source.state == PatchField::State::regular;
  first_piece = finite ? ramp->piece_of(source.range.lower) : ramp->nan_piece;
  n_pieces = 1;
  while (finite && ramp->edges[first_piece + n_pieces] < source.range.upper)
    ++n_pieces;

  double value_error = infinity, steepness = 0, reach = 1;
  for (unsigned int i = 0; i < n_pieces; ++i)
  {
    const Ramp::Limits &limits = ramp->limits[first_piece + i];
    value_error = std::min(value_error, limits.value_error);
    steepness = std::max(steepness, limits.steepness);
    max_beta = std::max(max_beta, limits.max_beta);
    if (i > 0)
      reach = std::min(reach, limits.overshoot);
  }

  const bool accurate = field.prepare(source, ramp->unit, value_error, path);
  too_coarse = 1e-7 * field.spread * steepness * patch_size > plan.scene.tolerance;
  extension = float(reach);
  overshoot = float(std::max(reach, 3e-7 * field.spread + 1e-30));

  edges.resize(std::max<std::size_t>(edges.size(), 2 * n_pieces + max_lanes + 1));
  const double scale = 1 / ramp->unit;
  for (unsigned int i = 0; i < n_pieces; ++i)
    edges[i] = finite ? bounded((ramp->edges[first_piece + i] - field.offset) * scale) : 0;
  std::fill_n(edges.begin() + n_pieces, n_pieces, 1e30F);

  one_step = true;
  const std::array<double, 4> u = {field.bounds[1], field.bounds[2], field.bounds[3],
                                   field.bounds[4]};
  const auto local_beta = [&](unsigned int piece, double value)
  {
    const double inside = std::clamp(value, ramp->edges[piece], ramp->edges[piece + 1]);
    return std::abs(ramp->beta[piece] +
                    ramp->beta_slope[piece] * (inside - ramp->edges[piece]) * scale);
  };
  for (unsigned int piece = first_piece; piece < first_piece + n_pieces && one_step; ++piece)
  {
    const bool flat = ramp->beta_slope[piece] == 0;
    const double a = flat ? std::abs(ramp->beta[piece]) : local_beta(piece, source.range.lower);
    const double b = flat ? a : local_beta(piece, source.range.upper);
    one_step = HWY_NAMESPACE::gauss_error<double>(u, std::max(a, b) * patch_size,
                                                  std::abs(ramp->beta_slope[piece]) * patch_size,
                                                  ramp->color_rate[piece]) *
                   ramp->brightness <=
               plan.budget.rate(ErrorBudget::quadrature, std::min(a, b)) * patch_size;
  }
  return accurate;
}
} // namespace dealii_raycast::detail
