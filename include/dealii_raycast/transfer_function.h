#pragma once

#include <dealii_raycast/color.h>
#include <dealii_raycast/color_map.h>

#include <optional>
#include <vector>

namespace dealii_raycast
{
/// Colour and extinction as functions of a field's value. A volume emits colour times extinction.
/// Surfaces use the colour alone. No function communicates.
class TransferFunction
{
public:
  struct Knot
  {
    double value = 0; ///< Of the field.
    Color color;
    double extinction = 0; ///< Per unit length.
  };

  /// Viridis over the data's range, with an extinction that suits the domain's size.
  TransferFunction();

  /// Linear between the knots, and constant beyond the ends. Values must not decrease; a repeated
  /// value is a jump.
  explicit TransferFunction(std::vector<Knot> knots);

  /// @p map over @p range. @p extinction, per unit length, is reached where the map's opacity is
  /// one. Unless it is given, it suits the domain's size.
  TransferFunction(ColorMap map, const ColorRange &range = {},
                   std::optional<double> extinction = std::nullopt);

  /// If there are any, they replace the range, the extinction, and all of the map but its NaN
  /// colour.
  std::vector<Knot> knots;

  ColorMap map;
  ColorRange range;
  std::optional<double> extinction;
};
} // namespace dealii_raycast
