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
/// Bounds the leading error of one Gauss step through a piece of a ramp.
///
/// With the step mapped to [-1, 1], @p u bounds the field's Taylor coefficients of order 1 to 4.
/// @p tau bounds the optical thickness, @p p its change per unit of the field, and @p q the
/// colour's Taylor coefficients of order 1 to 4. The result is the rule's error constant times a
/// majorant of the integrand's fourth coefficient, and falls with the fifth power of the step.
template <typename Number>
HWY_INLINE Number gauss_error(const std::array<Number, 4> &u, Number tau, Number p,
                              const std::array<Number, 4> &q)
{
  // The Taylor coefficients of the colour along the step, by the chain rule.
  const Number square = u[0] * u[0];
  const Number c1 = q[0] * u[0], c2 = q[0] * u[1] + q[1] * square;
  const Number c3 = q[0] * u[2] + u[0] * (2 * q[1] * u[1] + q[2] * square);
  const Number c4 = q[0] * u[3] + q[1] * (2 * u[0] * u[2] + u[1] * u[1]) +
                    square * (3 * q[2] * u[1] + q[3] * square);

  // Those of absorption and emission together.
  const Number p1 = p * u[0], p2 = p * u[1], p3 = p * u[2], tau2 = tau * tau;
  const Number first = p1 + tau * c1;
  const Number second = p2 + tau * c2 + p1 * c1;
  const Number third = p3 + tau * c3 + p1 * c2 + p2 * c1;
  const Number fourth = p * u[3] + tau * c4 + p1 * c3 + p2 * c2 + p3 * c1;
  return 0.09 * (fourth + tau * (third + (0.125 * tau2 + 0.5 * p1) * first) +
                 (0.5 * tau2 + p1) * second) +
         (1. / 700) * tau2 * tau2 * tau;
}

/// For scalar code, which on NEON lacks the target's options and so cannot inline the above.
inline double gauss_error(const std::array<double, 4> &u, double tau, double p,
                          const std::array<double, 4> &q)
{
  return gauss_error<double>(u, tau, p, q);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
