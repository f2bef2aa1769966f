// Compiled once for each of Highway's targets, so that Number can be a vector.
#if defined(RAYCAST_GAUSS_ERROR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_GAUSS_ERROR_INL_H
#undef RAYCAST_GAUSS_ERROR_INL_H
#else
#define RAYCAST_GAUSS_ERROR_INL_H
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Bounds the leading error of one Gauss step through a linear piece of a colour table.
///
/// With the step mapped to [-1, 1], @p u bounds the field's Taylor coefficients of order 1 to 4.
/// @p tau bounds the optical thickness, and @p p and @p q its change and the colour's per unit of
/// the field. The result is the rule's error constant times a majorant of the integrand's fourth
/// coefficient, and falls with the fifth power of the step.
template <typename Number>
HWY_INLINE Number gauss_error(const std::array<Number, 4> &u, Number tau, Number p, Number q)
{
  const Number g = p + q * tau, p1 = p * u[0], q1 = q * u[0], q2 = q * u[1], tau2 = tau * tau;
  const Number first = g * u[0];
  const Number second = g * u[1] + p1 * q1;
  const Number third = g * u[2] + 2 * p1 * q2;
  const Number fourth = g * u[3] + 2 * p1 * (q * u[2]) + (p * u[1]) * q2;
  return 0.09 * (fourth + tau * (third + (0.125 * tau2 + 0.5 * p1) * first) +
                 (0.5 * tau2 + p1) * second) +
         (1. / 700) * tau2 * tau2 * tau;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
