#include "trace/patch/patch_job.h"

#include "base/floats.h"
#include "base/overloaded.h"
#include "optics/gauss_error-inl.h"

namespace dealii_raycast::detail
{
namespace
{
/// The largest or least that the pieces of a window take on a range of values.
struct Extremes
{
  Extremes(const RampWindow &window, const Interval &range)
  {
    const Ramp &ramp = *window.ramp;
    for (const Ramp::Piece &piece : window.pieces)
    {
      value_error = std::min(value_error, piece.value_error);
      steepness = std::max(steepness, piece.steepness);
      beta_slope = std::max<double>(beta_slope, std::abs(piece.beta_slope));
      for (unsigned int j = 0; j < color_rates.size(); ++j)
        color_rates[j] = std::max<double>(color_rates[j], piece.color_rates[j]);
      if (&piece != window.pieces.data())
      {
        overshoot = std::min(overshoot, piece.overshoot);
        reach = std::min(reach, piece.reach);
      }

      const double slope = piece.beta_slope * ramp.per_unit;
      const double *const edge = &ramp.edges[&piece - ramp.pieces.data()];
      for (const double value : {range.lower, range.upper})
        beta.include(piece.beta +
                     (slope != 0 ? slope * (std::clamp(value, edge[0], edge[1]) - edge[0]) : 0));
    }
  }

  double value_error = infinity, overshoot = 1, reach = 1, steepness = 0, beta_slope = 0;
  std::array<double, 4> color_rates{};
  Interval beta;
};
} // namespace

void VolumeJob::prepare(const Patch &patch, unsigned int index, const CellMap &map,
                        const ViewPlan &plan)
{
  volume = &plan.scene.volumes[index];
  if (volume->medium)
    return;

  const PatchField &source = patch.volume_fields[index];
  const Ramp &ramp = plan.ramps[index];
  window.select(ramp, source.range);
  const Extremes extremes(window, source.range);
  max_beta = float(std::max(-extremes.beta.lower, extremes.beta.upper));
  const double allowed = ErrorBudget::quadrature * plan.budget.tolerance / ramp.brightness;
  allowed_per_length = to_finite_float(allowed / plan.budget.domain_size);
  allowed_per_thickness = float(allowed);

  // The normals follow a field's curve only if that resolves it.
  const double for_normals = volume->lit && !source.range.empty()
                                 ? plan.scene.tolerance * source.range.width() * ramp.per_unit
                                 : infinity;
  field.prepare(source, map, ramp.unit, std::min(extremes.value_error, for_normals),
                ChordField::Measure::mean);
  per_mean_error = to_finite_float(ChordField::mean_error_share / field.allowed_error);
  window.place_edges(field.offset);
  overshoot = float(extremes.overshoot);
  reach = float(extremes.reach);
  const double noise = PatchRays::roundoff * field.spread;
  edge_noise = std::max(overshoot, float(3 * noise + 1e-30));
  too_coarse = noise * extremes.steepness * map.diameter > plan.scene.tolerance;

  const TaylorBounds &u = field.rest_bounds;
  const double min_beta = std::max({extremes.beta.lower, -extremes.beta.upper, 0.0});
  takes_one_step =
      map.affine && !volume->lit &&
      HWY_NAMESPACE::gauss_error({u[1], u[2], u[3], u[4]}, max_beta * map.diameter,
                                 extremes.beta_slope * map.diameter, extremes.color_rates) <=
          (allowed_per_length + allowed * min_beta) * map.diameter;
}

double VolumeJob::path_accuracy(const CellMap &map, const ViewPlan &plan) const
{
  const TaylorBounds &rest = field.rest_bounds;
  const double for_values = 0.5 * field.allowed_error / (typical_share * rest[1] + 1e-300);
  if (!volume->lit)
    return for_values;

  // About how far a normal turns for each unit of the reference coordinates.
  const double turning =
      4 * typical_share * (rest[2] + rest[1] * map.distortion[2]) / (field.steepness + 1e-300);
  return std::min(for_values,
                  ErrorBudget::normals * plan.scene.tolerance / std::clamp(turning, 0.1, 1.0));
}

void LevelJob::prepare(const Patch &patch, unsigned int index, const CellMap &map,
                       const PatchRays &rays, const ViewPlan &plan)
{
  const PatchField &source = patch.level_fields[index];
  const double width = source.range.width();
  surface = index;
  field.prepare(source, map, width, rays.invisible_share, ChordField::Measure::largest);

  const double position_error = 10 * PatchRays::roundoff + rays.accuracy;
  const double value_error = &field.rest_for_values() == &field.rest ? 0 : field.allowed_error;
  noise = float(roundoff + value_error + position_error * field.steepness +
                1e-13 * std::abs(field.offset) / width);

  per_depth =
      to_finite_float(2 * field.steepness * std::abs(map.gain) * norm(rays.reference.direction));

  double nonlinear = field.rest_bounds[0];
  slope = field.slope;
  if (map.affine && PatchPolynomial::takes_monomials(field.rest.net.size))
    for (unsigned int d = 0; d < 3; ++d)
      nonlinear -= std::abs(slope[d] = field.rest.net.c[field.rest.net.stride(d)]);
  else if (!PatchPolynomial::takes_monomials(field.rest.net.size))
    nonlinear = field.spread;
  deviation = float(nonlinear + field.allowed_error) + noise +
              per_depth * (rays.most_slack + rays.least_slack);
  is_followed_exactly = map.affine && field.error_weights.back() <= field.allowed_error;

  const double margin = noise * width;
  const std::optional<unsigned int> &cut =
      std::get<OnLevels>(plan.scene.surfaces[surface].place).clip;
  is_cut = cut.has_value();
  yields = cut && plan.scene.field_clips[*cut].excess(source.range.center()) > 0.5 * width - margin;

  const std::vector<double> &all = plan.surfaces[surface].levels;
  auto value = std::lower_bound(all.begin(), all.end(), source.range.lower - margin);
  first_level = static_cast<unsigned int>(value - all.begin());
  levels.clear();
  for (; value != all.end() && *value <= source.range.upper + margin; ++value)
    levels.push_back(float((*value - field.offset) / width));
}

PatchJob::PatchJob(const ViewPlan &plan)
    : plan(plan), least_piece(std::clamp(float(0.5 * plan.scene.tolerance), 3e-5F, 4e-3F)),
      volume_store(plan.scene.volumes.size()), level_store(plan.scene.surfaces.size())
{
}

float PatchJob::exact_slack() const
{
  constexpr double roundoff_in_a_hit = 20 * PatchRays::roundoff;
  const double usual = roundoff_in_a_hit + PatchRays::slack_per_error * rays.accuracy;
  const double size = rays.needs_exact_depths ? map.thickness : map.diameter;
  return float(0.5 * usual * size + 4 * exact_margin()) + rays.least_slack;
}

void PatchJob::prepare_layers()
{
  // Surfaces need no more of a path than a start for Newton's method.
  double accuracy = 0.02;

  volumes = {volume_store.data(), patch->volumes.size()};
  for (std::size_t i = 0; i < volumes.size(); ++i)
  {
    VolumeJob &volume = volumes[i];
    volume.prepare(*patch, patch->volumes[i], map, plan);
    if (volume.volume->medium)
      accuracy = std::min(accuracy, ErrorBudget::faces * plan.scene.tolerance);
    else
      accuracy = std::min(accuracy, volume.path_accuracy(map, plan));
  }

  std::size_t n_levels = 0;
  drawn_faces = 0;
  slices.clear();
  cuts.clear();
  for (const unsigned int index : patch->surfaces)
  {
    const SceneSurface &surface = plan.scene.surfaces[index];
    const auto on_faces = [&] { drawn_faces |= patch->faces_of(surface, *element); };
    std::visit(Overloaded{[&](const OnCells &) { on_faces(); },
                          [&](const OnBoundary &) { on_faces(); },
                          [&](const OnCuts &) { cuts.push_back(index); },
                          [&](const OnPlane &) { slices.push_back(index); },
                          [&](const OnLevels &)
                          {
                            on_faces();
                            if (patch->holds_level(index, plan))
                              level_store[n_levels++].prepare(*patch, index, map, rays, plan);
                          }},
               surface.place);
  }
  levels = {level_store.data(), n_levels};

  is_trilinear_box = map.affine;
  for (const VolumeJob &volume : volumes)
    is_trilinear_box =
        is_trilinear_box && (volume.volume->medium || volume.field.rest.is_trilinear());
  for (const LevelJob &level : levels)
    is_trilinear_box = is_trilinear_box && level.field.rest.is_trilinear();

  // The frame's coordinates are sums of terms as large as the distortion.
  const double noise = 3 * PatchRays::roundoff * (1 + map.distortion[0]);
  path_accuracy = float(std::max(accuracy, noise));
  if (has_inner_surfaces())
    hit_accuracy = float(std::max(rays.invisible_share, noise));
}
} // namespace dealii_raycast::detail
