#include "optics/segment_algebra.h"

namespace dealii_raycast::detail
{
namespace
{
/// The mean transmission (1 - exp(-tau)) / tau over a uniform segment of optical thickness tau.
double mean_transmission(double tau)
{
  return tau == 0 ? 1 : -std::expm1(-tau) / tau;
}

double optical_thickness(double a)
{
  return -std::log(std::max(a, std::numeric_limits<double>::min()));
}

Segment weighted_sum(Span<const Segment> segments, double weight)
{
  Coefficients sum;
  std::array<bool, 3> opaque{};
  for (const Segment &segment : segments)
  {
    const Coefficients medium = to_coefficients(segment, 1);
    for (unsigned int c = 0; c < 3; ++c)
    {
      sum.beta[c] += medium.beta[c];
      sum.gamma[c] += medium.gamma[c];
      opaque[c] = opaque[c] || segment.a[c] == 0;
    }
  }

  Segment result = to_segment(sum, weight);

  // In the limit of infinite absorption, only the opaque segments count.
  for (unsigned int c = 0; c < 3; ++c)
    if (opaque[c])
    {
      double intensity = 0, count = 0;
      for (const Segment &segment : segments)
        if (segment.a[c] == 0)
        {
          intensity += segment.b[c];
          ++count;
        }
      result.a[c] = 0;
      result.b[c] = intensity / count;
    }
  return result;
}
} // namespace

Segment to_segment(const Coefficients &medium, double length)
{
  Segment segment;
  for (unsigned int c = 0; c < 3; ++c)
  {
    const double tau = medium.beta[c] * length;
    segment.a[c] = std::exp(-tau);
    segment.b[c] = medium.gamma[c] * length * mean_transmission(tau);
  }
  return segment;
}

Coefficients to_coefficients(const Segment &segment, double length)
{
  Coefficients medium;
  for (unsigned int c = 0; c < 3; ++c)
  {
    const double tau = optical_thickness(segment.a[c]);
    medium.beta[c] = tau / length;
    medium.gamma[c] = segment.b[c] / (length * mean_transmission(tau));
  }
  return medium;
}

Segment toward_intensity(const Rgb &a, const Rgb &intensity)
{
  return {a, {intensity[0] * (1 - a[0]), intensity[1] * (1 - a[1]), intensity[2] * (1 - a[2])}};
}

Segment sheet(const Rgb &a, const Rgb &intensity, double cos_angle)
{
  const double path = 1 / std::max(std::abs(cos_angle), 1e-12);
  Rgb slanted{};
  for (unsigned int c = 0; c < 3; ++c)
    if (c > 0 && a[c] == a[c - 1])
      slanted[c] = slanted[c - 1];
    else if (a[c] > 0)
      slanted[c] = std::pow(a[c], path);
  return toward_intensity(slanted, intensity);
}

Segment inverse(const Segment &segment)
{
  Segment result;
  for (unsigned int c = 0; c < 3; ++c)
  {
    result.a[c] = 1 / segment.a[c];
    result.b[c] = -segment.b[c] / segment.a[c];
  }
  return result;
}

Segment part(const Segment &segment, double fraction)
{
  if (fraction <= 0)
    return {};
  if (fraction >= 1)
    return segment;

  Segment result = to_segment(to_coefficients(segment, 1), fraction);
  for (unsigned int c = 0; c < 3; ++c)
    if (segment.a[c] == 0)
    {
      result.a[c] = 0;
      result.b[c] = segment.b[c];
    }
  return result;
}

std::pair<Segment, Segment> split(const Segment &segment, double near_fraction)
{
  return {part(segment, near_fraction), part(segment, 1 - near_fraction)};
}

Segment superpose(Span<const Segment> segments)
{
  return weighted_sum(segments, 1);
}

Segment average(Span<const Segment> segments)
{
  return segments.empty() ? Segment{} : weighted_sum(segments, 1.0 / double(segments.size()));
}
} // namespace dealii_raycast::detail
