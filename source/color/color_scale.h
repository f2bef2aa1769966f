#pragma once

#include "base/spacing.h"
#include "optics/color_table.h"

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// A colour map, and perhaps an opacity curve, over the positions 0 to 1. Both are linear between
/// their stops and constant beyond. Positions do not decrease, and a repeated one is a jump.
struct ColorScale
{
  struct ColorStop
  {
    double position = 0;
    Rgb color{};
  };
  struct OpacityStop
  {
    double position = 0;
    double opacity = 0;
  };

  std::string name;
  std::vector<ColorStop> colors;      ///< At least one.
  std::vector<OpacityStop> opacities; ///< Empty if the map has no curve.
  Rgb nan_color{1, 0, 1};
  Interval preset_range{0, 1}; ///< The values that a preset file had at positions 0 and 1.
};

/// "viridis", "inferno", "turbo", "cool to warm" and "grey".
std::vector<std::string> builtin_color_scale_names();

/// Whether builtin_color_scale() knows @p name.
bool is_builtin_color_scale(const std::string &name);

/// Letter case, blanks, hyphens and underscores do not count, and "gray" is "grey". Throws an Error
/// that lists the names if there is no such map.
const ColorScale &builtin_color_scale(const std::string &name);

/// Spreads @p scale over @p range, whose ends are finite, differ, and are positive if
/// the spacing needs that; otherwise throws an Error. The extinction is @p extinction times the
/// opacity curve, or just @p extinction without a curve. Places that are not finite get the largest
/// one.
///
/// The table has few knots, since each costs the tracer time. Its colours, and its extinction as a
/// fraction of the largest, are within @p tolerance of the scale's.
ColorTable make_color_table(const ColorScale &scale, const Interval &range, const Spacing &spacing,
                            double extinction, double tolerance = 1e-4);

/// Gives each of the sorted @p values a colour, up to halfway to the next. If the scale consists of
/// bands of one colour, they take these in turn. Otherwise they are spread evenly over it.
ColorTable make_category_table(const ColorScale &scale, const std::vector<double> &values,
                               double extinction);
} // namespace dealii_raycast::detail
