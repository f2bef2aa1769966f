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
  std::array<float, 3> least_speed{};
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
    least_speed[d] = std::max(std::abs(direction[d]) - turn, 0.0F);
    worst_error = std::max(worst_error, error[d] / least_speed[d]);
  }
  shortest_scale = 1 / fastest;

  const unsigned int axis = index_of_largest(least_speed);
  fastest_axis = 2 * least_speed[axis] > fastest ? std::optional(axis) : std::nullopt;
}

unsigned int RayFrame::fastest_axis_at(float i, float j) const
{
  std::array<float, 3> speed{};
  for (unsigned int d = 0; d < 3; ++d)
    speed[d] = std::abs(direction[d] + direction_weight * (i * per_column[d] + j * per_row[d]));
  return index_of_largest(speed);
}

void VolumeJob::select(const Patch &patch, unsigned int index, const ViewPlan &plan)
{
  source = &patch.volume_fields[index];
  volume = &plan.scene.volumes[index];
  ramp = &plan.ramps[index];
  max_beta = steepness = 0;
  value_error = infinity;
  too_coarse = false;
  if (volume->medium)
    return;

  const bool finite = source->state == PatchField::State::regular;
  first_piece = finite ? source->first_piece : ramp->nan_piece;
  n_pieces = 0;
  double reach = 1;
  do
  {
    const Ramp::Limits &limits = ramp->limits[first_piece + n_pieces];
    value_error = std::min(value_error, limits.value_error);
    steepness = std::max(steepness, limits.steepness);
    max_beta = std::max(max_beta, limits.max_beta);
    if (n_pieces++ > 0)
      reach = std::min(reach, limits.overshoot);
  } while (finite && ramp->edges[first_piece + n_pieces] < source->range.upper);
  extension = float(reach);
}

bool VolumeJob::prepare(const TaylorBounds *path, double patch_size, const ViewPlan &plan)
{
  if (volume->medium)
    return true;

  const bool accurate = field.prepare(*source, ramp->unit, value_error, path);
  too_coarse = 1e-7 * field.spread * steepness * patch_size > plan.scene.tolerance;
  overshoot = std::max(extension, float(3e-7 * field.spread + 1e-30));

  if (edges.size() < 2 * n_pieces + Ramp::padding)
    edges.resize(2 * n_pieces + Ramp::padding);
  for (unsigned int i = 0; i < n_pieces; ++i)
  {
    edges[i] = bounded((ramp->edges[first_piece + i] - field.offset) * ramp->per_unit);
    edges[n_pieces + i] = 1e30F;
  }
  n_steps = n_blind_steps = 0;
  if (n_pieces > 1)
    count_blind_steps(patch_size, plan.budget);
  if (n_blind_steps == 0)
    count_steps(patch_size, plan.budget);
  return accurate;
}

void VolumeJob::count_blind_steps(double patch_size, const ErrorBudget &budget)
{
  double bend = 0, min_beta = infinity, slope = 0, rate = 0;
  for (unsigned int piece = first_piece; piece < first_piece + n_pieces; ++piece)
  {
    bend += piece > first_piece ? ramp->limits[piece].bend : 0;
    min_beta = std::min(min_beta, ramp->limits[piece].min_beta);
    slope = std::max<double>(slope, std::abs(ramp->beta_slope[piece]));
    rate = std::max<double>(rate, ramp->color_rate[piece]);
  }

  // A kink costs the Gauss rule at most 0.0223 of its bend times the field's change in that step.
  // Half as much again covers fields that turn around.
  const TaylorBounds &u = field.bounds;
  const double kinks = 1.5 * 0.0223 * bend * (2 * u[1]) * patch_size;
  const double smooth = HWY_NAMESPACE::gauss_error<double>(
      {u[1], u[2], u[3], u[4]}, max_beta * patch_size, slope * patch_size, rate);
  const double allowed = budget.rate(ErrorBudget::quadrature + ErrorBudget::overshoot, min_beta) *
                         patch_size / ramp->brightness;

  // The positive root of kinks / n^2 + smooth / n^4 = allowed. A step to a knot costs about three.
  const double n =
      std::sqrt((kinks + std::sqrt(kinks * kinks + 4 * allowed * smooth)) / (2 * allowed));
  if (n <= 3 * n_pieces - 4)
    n_blind_steps = static_cast<unsigned int>(n) + 1;
}

void VolumeJob::count_steps(double patch_size, const ErrorBudget &budget)
{
  const std::array<double, 4> u = {field.bounds[1], field.bounds[2], field.bounds[3],
                                   field.bounds[4]};
  n_steps = 1;
  for (unsigned int piece = first_piece; piece < first_piece + n_pieces; ++piece)
  {
    const double slope = ramp->beta_slope[piece] * ramp->per_unit, lower = ramp->edges[piece];
    const auto beta_at = [&](double value)
    {
      return std::abs(
          ramp->beta[piece] +
          (slope != 0 ? slope * (std::clamp(value, lower, ramp->edges[piece + 1]) - lower) : 0));
    };
    const double a = beta_at(source->range.lower), b = beta_at(source->range.upper);
    const double error = ramp->brightness * HWY_NAMESPACE::gauss_error<double>(
                                                u, std::max(a, b) * patch_size,
                                                std::abs(ramp->beta_slope[piece]) * patch_size,
                                                ramp->color_rate[piece]);
    const double allowed = budget.rate(ErrorBudget::quadrature, std::min(a, b)) * patch_size;

    constexpr unsigned int most_steps = 4;
    while (!(error <= allowed * (n_steps * n_steps * n_steps * n_steps)))
      if (++n_steps > most_steps)
      {
        n_steps = 0;
        return;
      }
  }
}
} // namespace dealii_raycast::detail
