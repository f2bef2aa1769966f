#include "trace/cell_probe.h"

namespace dealii_raycast::detail
{
const Axes &CellProbe::tangents()
{
  if (!jacobian)
  {
    jacobian = shape.at(reference).derivative;
    if (shape.dim == 2)
      (*jacobian)[2] = cross((*jacobian)[0], (*jacobian)[1]);
  }
  return *jacobian;
}

const Axes &CellProbe::dual()
{
  if (!inverse)
    inverse = std::isfinite(1 / determinant(tangents())) ? dual_axes(tangents()) : Axes{};
  return *inverse;
}

void start_batch(SampleBatch &batch, const UserOptics &optics, const Element &element)
{
  batch.points.clear();
  batch.directions.clear();
  batch.lengths.clear();
  batch.normals.clear();
  batch.values.resize(optics.fields.size());
  batch.gradients.resize(optics.needs_gradients ? optics.fields.size() : 0);
  for (std::vector<double> &values : batch.values)
    values.clear();
  for (std::vector<Vec3> &gradients : batch.gradients)
    gradients.clear();
  batch.cell_data = optics.cell_data ? element.cell_data(*optics.cell_data) : Span<const double>{};
}

void append_sample(SampleBatch &batch, const UserOptics &optics, CellProbe &probe, const Ray &ray,
                   double depth, const ViewPlan &plan)
{
  batch.points.push_back(plan.scene.projection.eye + plan.to_world_direction(ray.at(depth)));
  batch.directions.push_back(plan.to_world_direction(normalized(ray.direction)));
  for (std::size_t f = 0; f < optics.fields.size(); ++f)
  {
    batch.values[f].push_back(probe.value(optics.fields[f]));
    if (optics.needs_gradients)
      batch.gradients[f].push_back(plan.to_world_direction(probe.gradient(optics.fields[f])));
  }
}
} // namespace dealii_raycast::detail
