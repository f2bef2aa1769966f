#include "view/complete/opacities.h"

namespace dealii_raycast::detail
{
/// Thinnest at the value closest to zero, which mostly is the field at rest: thin enough to show
/// what is inside, but not so thin that the domain vanishes.
Opacities default_opacities(const ValueRange &range, bool symmetric)
{
  // With the automatic extinction, a mean ray through a constant field has an optical depth of one.
  if (range.constant || !range.categories.empty())
    return {{0, 1 / optical_depth}, {1, 1 / optical_depth}};

  // Diverging maps are light in the middle, where the least opacity would be a fog.
  if (symmetric)
    return {{0, 1}, {0.25, 0.25}, {0.46, 0}, {0.54, 0}, {0.75, 0.25}, {1, 1}};

  const double rest = std::clamp(-range.values.lower / range.values.width(), 0., 1.);
  const double reach = std::max(rest, 1 - rest);

  // The curve is the larger of two lines: 0.06 at rest, 0.25 halfway, and 1 at the far end.
  Opacities stops;
  for (const double offset : {-1., -0.5, 0., 0.5, 1.})
  {
    const double position = std::clamp(rest + offset * reach, 0., 1.);
    const double distance = std::abs(position - rest) / reach;
    stops.push_back({position, std::max(0.06 + 0.38 * distance, 1.5 * distance - 0.5)});
  }
  return stops;
}

Opacities revealing_opacities(const Interval &range, Survey &survey, const Warp &warp,
                              const std::string &field, double path)
{
  // One shell lies in the middle of each band of values. Its width is a share of the range.
  constexpr unsigned int n_shells = 5;
  constexpr double half_width = 0.06;

  // Optical depths: of a shell at normal incidence, from the field's most usual value to the
  // farthest from it; and along a mean ray, of all shells at most, and of the haze at least.
  constexpr Interval of_a_shell{0.2, 1.2};
  constexpr double of_all_shells = 2, of_the_haze = 0.25;

  // A band that holds this much of the mesh is the background. Its shell would be clutter, and
  // would cost the most time, so it fades out.
  constexpr Interval background{0.35, 0.45};

  constexpr double n_points = 8192;
  const std::vector<Distribution::Band> bands =
      Distribution(survey, warp, field, n_points).bands(range, n_shells);
  const auto middle_of = [](std::size_t band) { return (double(band) + 0.5) / n_shells; };
  double usual = 0, steepest = 0;
  for (std::size_t i = 0; i < n_shells; ++i)
  {
    usual += bands[i].share * middle_of(i);
    steepest = std::max(steepest, bands[i].slope);
  }

  // A shell is as thin as its field is steep. One that no point has found is likely to be steep.
  std::array<double, n_shells> peaks{};
  double along_ray = 0;
  for (std::size_t i = 0; i < n_shells; ++i)
  {
    const double distance = std::abs(middle_of(i) - usual) / std::max(usual, 1 - usual);
    const double fading =
        std::clamp((background.upper - bands[i].share) / background.width(), 0., 1.);
    const double depth = fading * (of_a_shell.lower + of_a_shell.width() * distance * distance);
    peaks[i] = depth * (bands[i].share > 0 ? bands[i].slope : steepest) / half_width * path;
    along_ray += peaks[i] * bands[i].share * half_width * n_shells;
  }

  // Shells that are thicker than a mean ray is long cannot be seen as such. So it is with cell
  // data, and with a field that varies along a thin domain.
  if (steepest * path < half_width)
    return default_opacities({range}, false);

  Opacities stops;
  for (std::size_t i = 0; i < n_shells; ++i)
    for (const int side : {-1, 0, 1})
      stops.push_back(
          {middle_of(i) + side * half_width,
           (of_the_haze +
            (side == 0 ? peaks[i] * of_all_shells / std::max(along_ray, of_all_shells) : 0)) /
               optical_depth});
  return stops;
}
} // namespace dealii_raycast::detail
