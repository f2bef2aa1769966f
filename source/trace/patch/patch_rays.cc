#include "trace/patch/patch_rays.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
void PatchRays::set(const Rect &new_footprint, const CellMap &map, const ViewPlan &plan)
{
  footprint = new_footprint;
  column = (footprint.x0 + footprint.x1) >> 1;
  row = (footprint.y0 + footprint.y1) >> 1;
  reference = plan.ray(column, row);
  most_columns = 0.5F * float(footprint.x1 - footprint.x0 + 1);
  most_rows = 0.5F * float(footprint.y1 - footprint.y0 + 1);

  base = float(map.center.z);
  near = to_finite_float(plan.scene.projection.near - base);
  far = to_finite_float(plan.scene.projection.far - base);
  double depth_reach = std::abs(map.center.z - base);
  if (map.affine)
    for (unsigned int d = 0; d < map.dim; ++d)
      depth_reach += std::abs(map.tangents[d].z);
  else
    for (const Vec3 &term : map.monomials.c)
      depth_reach += std::abs(term.z);
  reach = float(std::min(depth_reach, std::abs(map.center.z - base) + map.diameter));
  set_accuracy(map, plan);
}

void PatchRays::set_accuracy(const CellMap &map, const ViewPlan &plan)
{
  // The slacks decide which segments touch, and must stay small however loose the tolerance is.
  constexpr double loosest_tolerance = 2e-3;
  const double tolerance = std::min(plan.scene.tolerance, loosest_tolerance);
  const double radius = 0.5 * map.diameter, half_thickness = 0.5 * map.thickness;
  const bool has_surfaces = !plan.surfaces.empty();
  if (has_surfaces)
  {
    // A colour may change by the whole scale within a pixel, and a depth by the whole domain.
    const Projection &projection = plan.scene.projection;
    const double pixels = 0.1 * std::min(plan.scene.tolerance, 1e-3);
    const double scale = projection.perspective ? std::max(map.center.z, radius) : 1;
    width = std::max(map.diameter / (plan.spacing * scale + 1e-300), 1.0);
    invisible_share = std::max<double>(pixels * projection.samples / width, 3 * roundoff);
  }

  // The length over which the volumes absorb the whole tolerance. Nothing is known of a user's
  // medium, which is taken to absorb a third in each cell.
  const double beta = plan.max_beta + (plan.grey ? 0 : 1 / (3 * radius));
  const double visible_length = tolerance / std::max(beta, 1e-300);

  // An error that every ray makes in every cell must be small beside the cell, or beside that
  // length.
  const double usual_error = std::max(ErrorBudget::faces * tolerance * half_thickness,
                                      ErrorBudget::thin_cells * visible_length);
  needs_exact_depths = usual_error < 3 * roundoff * radius;
  const double worst =
      has_surfaces ? std::min(invisible_share, 1e-5) : ErrorBudget::faces * tolerance;
  accuracy = float(std::max<double>(std::min(usual_error / radius, worst), 3 * roundoff));

  // Few rays graze a face, so that they may err by more. Surfaces need their depths far more
  // exactly than volumes do. The lower limit leaves all but the most grazing rays to single
  // precision.
  const double least = std::max(100 * roundoff, 8 * accuracy) * radius;
  const double most = (has_surfaces ? 1e-4 : 2e-3) * radius;
  const double error = std::min(std::max(ErrorBudget::grazing * visible_length, least), most);
  most_depth_error = float(error);

  // Another rank's sliver can hide in the slack of a merged segment, and must not show when two
  // partitions are compared. Hits need all of their slack.
  least_slack = float(2e-14 * std::abs(base) + 3 * roundoff * half_thickness);
  most_slack = float((has_surfaces ? slack_per_error : 0.4) * error);
}
} // namespace dealii_raycast::detail
