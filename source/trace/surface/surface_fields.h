#pragma once

#include "trace/patch/patch.h"
#include "trace/patch/patch_polynomial.h"
#include "trace/patch/ramp_window.h"

namespace dealii_raycast::detail
{
/// The fields that colour a surface and draw its contour lines, on a whole element. Their
/// polynomials take the element's reference coordinates, from -1 to 1.
class SurfaceFields
{
public:
  /// For the surface with this index in the scene.
  void prepare(const Element &element, unsigned int surface, const ViewPlan &plan);

  enum class Coloring
  {
    uniform,  ///< The element has one colour.
    by_ramp,  ///< `color_field` gives the place in `window`.
    by_probes ///< The table is too steep here for single precision, as at a jump.
  };
  Coloring coloring = Coloring::uniform;
  Rgb color{};
  PatchPolynomial color_field;
  RampWindow window;

  /// The levels that can show, in the terms of the field, whose range has the width one. There are
  /// none if the field is constant or unusable.
  std::vector<float> contour_levels;
  PatchPolynomial contour_field;

private:
  void prepare_colors(const ColorTable &table, const Ramp &ramp);
  void prepare_contours(const std::vector<double> &levels);

  /// Make a polynomial of the source, less the offset that is returned, times @p scale.
  double convert(PatchPolynomial &polynomial, double scale);

  PatchField source;
  Net<double> monomials;
};
} // namespace dealii_raycast::detail
