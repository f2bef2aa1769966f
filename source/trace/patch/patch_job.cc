#include "trace/patch/patch_job.h"

#include "base/floats.h"
#include "base/overloaded.h"
#include "optics/gauss_error-inl.h"

namespace dealii_raycast::detail
{
void VolumeJob::prepare(const Patch &patch, unsigned int index, const CellMap &map,
                        const ViewPlan &plan)
{
  volume = &plan.scene.volumes[index];
  if (volume->medium)
    return;

  const PatchField &source = patch.volume_fields[index];
  const Ramp &ramp = plan.ramps[index];
  window.select(ramp, source.range);

  double value_error = infinity, steepness = 0, reach = 1;
  Interval betas;
  float beta_slope = 0;
  std::array<float, Ramp::color_degree> color_rates{};
  for (unsigned int i = 0, piece = window.first_piece; i < window.n_pieces; ++i, ++piece)
  {
    const Ramp::Limits &limits = ramp.limits[piece];
    value_error = std::min(value_error, limits.value_error);
    steepness = std::max(steepness, limits.steepness);
    reach = i > 0 ? std::min(reach, limits.overshoot) : reach;
    beta_slope = std::max(beta_slope, std::abs(ramp.beta_slope[piece]));
    for (unsigned int j = 0; j < Ramp::color_degree; ++j)
      color_rates[j] = std::max(color_rates[j], ramp.color_rates[j][piece]);

    const double slope = ramp.beta_slope[piece] * ramp.per_unit, lower = ramp.edges[piece];
    for (const double value : {source.range.lower, source.range.upper})
      betas.include(
          ramp.beta[piece] +
          (slope != 0 ? slope * (std::clamp(value, lower, ramp.edges[piece + 1]) - lower) : 0));
  }
  max_beta = float(std::max(-betas.lower, betas.upper));
  const double min_beta = std::max({betas.lower, -betas.upper, 0.0});
  const double allowed = ErrorBudget::quadrature * plan.budget.tolerance / ramp.brightness;
  allowed_per_length = to_finite_float(allowed / plan.budget.domain_size);
  allowed_per_thickness = float(allowed);

  field.prepare(source, map, ramp.unit, value_error);
  window.place_edges(field.offset);
  extension = float(reach);
  overshoot = std::max(extension, float(3 * PatchRays::roundoff * field.spread + 1e-30));
  too_coarse = PatchRays::roundoff * field.spread * steepness * map.diameter > plan.scene.tolerance;

  const TaylorBounds &u = field.rest_bounds;
  takes_one_step = map.affine &&
                   HWY_NAMESPACE::gauss_error<double>(
                       {u[1], u[2], u[3], u[4]}, max_beta * map.diameter, beta_slope * map.diameter,
                       {color_rates[0], color_rates[1], color_rates[2]}) <=
                       (allowed_per_length + allowed * min_beta) * map.diameter;
}

void LevelJob::prepare(const Patch &patch, unsigned int index, const CellMap &map,
                       const PatchRays &rays, const ViewPlan &plan)
{
  const PatchField &source = patch.level_fields[index];
  const double width = source.range.width();
  surface = index;
  field.prepare(source, map, width, invisible_share(rays.footprint, plan.scene));

  const double position_error = 10 * PatchRays::roundoff + rays.accuracy;
  const double value_error = &field.rest_for_values() == &field.rest ? 0 : field.allowed_error;
  noise = float(10 * PatchRays::roundoff + value_error + position_error * field.steepness +
                1e-13 * std::abs(field.offset) / width);

  per_depth =
      to_finite_float(2 * field.steepness * std::abs(map.gain) * norm(rays.reference.direction));

  const std::vector<double> &all = plan.surfaces[surface].levels;
  const double margin = noise * width;
  auto value = std::lower_bound(all.begin(), all.end(), source.range.lower - margin);
  first_level = static_cast<unsigned int>(value - all.begin());
  levels.clear();
  for (; value != all.end() && *value <= source.range.upper + margin; ++value)
    levels.push_back(float((*value - field.offset) / width));
}

PatchJob::PatchJob(const ViewPlan &plan)
    : plan(plan), volume_store(plan.scene.volumes.size()), level_store(plan.scene.surfaces.size())
{
}

void PatchJob::prepare_layers()
{
  // Surfaces need no more of a path than a start for Newton's method.
  double accuracy = 0.02;
  const auto serve = [&accuracy](const ChordField &field)
  { accuracy = std::min(accuracy, 0.5 * field.allowed_error / (field.rest_bounds[1] + 1e-300)); };

  volumes = {volume_store.data(), patch->volumes.size()};
  for (std::size_t i = 0; i < volumes.size(); ++i)
  {
    VolumeJob &volume = volumes[i];
    volume.prepare(*patch, patch->volumes[i], map, plan);
    if (volume.volume->medium)
      accuracy = std::min(accuracy, ErrorBudget::faces * plan.scene.tolerance);
    else
      serve(volume.field);
    if (volume.volume->lit)
      accuracy = std::min(accuracy, ErrorBudget::normals * plan.scene.tolerance);
  }

  std::size_t n_levels = 0;
  drawn_faces = 0;
  has_planes = false;
  for (const unsigned int index : patch->surfaces)
  {
    const SceneSurface &surface = plan.scene.surfaces[index];
    const auto on_faces = [&] { drawn_faces |= patch->faces_of(surface, *element); };
    std::visit(Overloaded{[&](const OnCells &) { on_faces(); },
                          [&](const OnBoundary &) { on_faces(); },
                          [&](const OnCuts &) { has_planes = true; },
                          [&](const OnPlane &) { has_planes = true; },
                          [&](const OnLevels &)
                          {
                            LevelJob &level = level_store[n_levels++];
                            level.prepare(*patch, index, map, rays, plan);
                            serve(level.field);
                          }},
               surface.place);
  }
  levels = {level_store.data(), n_levels};

  // The frame's coordinates are sums of terms as large as the distortion.
  const double noise = 3 * PatchRays::roundoff * (1 + (map.affine ? 0 : map.distortion[0]));
  path_accuracy = float(std::max(accuracy, noise));
  if (has_inner_surfaces())
    hit_accuracy = float(std::max(invisible_share(rays.footprint, plan.scene), noise));
}
} // namespace dealii_raycast::detail
