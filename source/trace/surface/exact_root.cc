#include "trace/surface/exact_root.h"

namespace dealii_raycast::detail
{
std::optional<double> exact_root(const FieldNet &field, double level, const Shape &shape,
                                 const Ray &ray, Vec3 x)
{
  // Newton's method starts with the digits of single precision, and doubles them in each step.
  constexpr unsigned int n_steps = 3;
  constexpr double roundoff = 1e-13;

  double depth = shape.at(x).value.z;
  for (unsigned int step = 0; step < n_steps; ++step)
  {
    const Jet<Vec3> map = shape.at(x);
    const Axes dual = dual_axes(map.derivative);
    const Vec3 to_ray = multiply(dual, ray.at(depth) - map.value),
               along = multiply(dual, ray.direction);
    const Jet<double> jet = evaluate_jet(net_size(3, field.degree), field.coefficients.data(), x);
    const Vec3 slope{jet.derivative[0], jet.derivative[1], jet.derivative[2]};
    const double shift = (level - jet.value - dot(slope, to_ray)) / dot(slope, along);
    x += to_ray + shift * along;
    depth += shift;
  }
  for (unsigned int d = 0; d < 3; ++d)
    if (!(std::abs(x[d] - 0.5) <= 0.5 + roundoff))
      return std::nullopt;
  return depth;
}
} // namespace dealii_raycast::detail
