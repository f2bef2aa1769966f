#pragma once

#include <dealii_raycast/color.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast
{
/// Colours for the positions from 0 to 1, linear between its stops. A ColorRange says which field
/// values these positions stand for. No function communicates.
class ColorMap
{
public:
  struct Stop
  {
    double position = 0;
    Color color;
  };

  /// A volume's extinction at a position, as a share of its largest.
  struct OpacityStop
  {
    double position = 0;
    double opacity = 0;
  };

  /// Positions lie between 0 and 1 and do not decrease. A repeated position is a jump.
  explicit ColorMap(std::vector<Stop> stops);

  static ColorMap viridis();
  static ColorMap inferno();
  static ColorMap turbo();
  static ColorMap cool_to_warm();
  static ColorMap grey();

  /// A preset that ParaView exported, as JSON or XML. @p name picks one of several in the file.
  /// Each rank that calls this reads the file.
  static ColorMap load(const std::string &filename, const std::string &name = "");

  /// The same colours from the other end. The opacities stay where they are.
  [[nodiscard]] ColorMap reversed() const;

  Color operator()(double position) const;

  std::vector<Stop> stops;

  /// Used by volumes alone. Without any, the opacity is least at the value of the range that is
  /// closest to zero, and rises from there.
  std::vector<OpacityStop> opacities;

  /// For cells where the field is NaN or infinite.
  Color nan_color{1, 0, 1};
};

/// The field values at the two ends of a ColorMap. An end that is not set comes from the field's
/// finite values on all ranks.
struct ColorRange
{
  enum class Scale
  {
    linear,
    symmetric,   ///< Linear, with zero in the middle.
    logarithmic, ///< Values below the lower end, zero and less included, look like that end.
    signed_logarithmic,
    categorical
  };

  static ColorRange automatic();
  static ColorRange fixed(double lower, double upper);
  static ColorRange symmetric();
  static ColorRange symmetric(double largest_magnitude);
  static ColorRange logarithmic();
  static ColorRange logarithmic(double lower, double upper);

  /// Logarithmic on both sides of zero, and linear within @p threshold of it. If the field has both
  /// signs, zero is in the middle.
  static ColorRange signed_logarithmic(double threshold);

  /// Leaves out the lowest and the highest values. The ends are those that the field is below on so
  /// many percent of the mesh's volume.
  static ColorRange percentiles(double lower_percent, double upper_percent);

  /// A colour, and an entry in the colour bar, for each distinct value.
  static ColorRange categorical();

  Scale scale = Scale::linear;
  std::optional<double> lower, upper;
  double threshold = 1; ///< Of a signed logarithmic scale.

  /// If they are set, these percentiles stand for the least and the largest value, on any scale.
  std::optional<std::array<double, 2>> percents = {};
};
} // namespace dealii_raycast
