#pragma once

#include <dealii_raycast/color.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast
{
/// Places in one cell at which a medium or a material is asked for its optics.
struct OpticalSamples
{
  std::size_t size() const { return points.size(); }

  /// For segments, their midpoints. In a displaced view, the displaced points.
  std::vector<dealii::Point<3>> points;

  /// Unit vectors along the rays, away from the camera.
  std::vector<dealii::Tensor<1, 3>> directions;

  /// Only for segments.
  std::vector<double> lengths;

  /// Only for materials: unit normals that face the camera.
  std::vector<dealii::Tensor<1, 3>> normals;

  /// `values[f][i]` is field `f` of OpticalInputs::fields at sample `i`.
  std::vector<std::vector<double>> values;

  /// Likewise, if OpticalInputs::gradients is set.
  std::vector<std::vector<dealii::Tensor<1, 3>>> gradients;

  /// This cell's numbers from the list that OpticalInputs::cell_data names.
  std::vector<double> cell_data;
};

/// What a medium or a material wants in its OpticalSamples, beyond the geometry.
struct OpticalInputs
{
  /// Named as layers name them. A cell in which one of them has a hole is left out.
  std::vector<std::string> fields = {};

  bool gradients = false;

  /// A name that was given to RaycastInput::add_cell_data(), or empty.
  std::string cell_data = {};
};

/// Fills two results for each sample. Both vectors have the samples' size and hold zeros.
///
/// It runs on several threads at once, and on any rank, also one that does not own the cell. So it
/// must be thread-safe, must not communicate, and must mean the same on all ranks. If it throws,
/// rendering throws on all ranks.
using OpticalFunction = std::function<void(const OpticalSamples &samples, std::vector<Color> &first,
                                           std::vector<Color> &second)>;

/// A medium for a Volume. On its way to the camera, light obeys dI/ds = gamma - beta I in each
/// channel, so a segment of a ray turns I into A I + B. No function communicates.
class OpticalMedium
{
public:
  /// @p function gives the absorption beta and the emission gamma, per unit length, at points.
  static OpticalMedium from_coefficients(OpticalFunction function, OpticalInputs inputs = {});

  /// @p function gives A and B for segments.
  static OpticalMedium from_segments(OpticalFunction function, OpticalInputs inputs = {});

  /// @p function gives A and a target intensity I for segments. Then B = (1 - A) I.
  static OpticalMedium from_intensities(OpticalFunction function, OpticalInputs inputs = {});

private:
  friend struct detail::Access;

  enum class Form
  {
    coefficients,
    segments,
    intensities
  };

  OpticalMedium(Form form, OpticalFunction function, OpticalInputs inputs);

  Form form;
  OpticalFunction function;
  OpticalInputs inputs;
};

/// A material for any surface layer. No function communicates.
class SurfaceMaterial
{
public:
  /// @p function gives the transparency A at normal incidence, and the intensity I. A ray at the
  /// angle phi to the normal gets A' = A^(1 / cos phi) and B = (1 - A') I.
  explicit SurfaceMaterial(OpticalFunction function, OpticalInputs inputs = {});

private:
  friend struct detail::Access;

  OpticalFunction function;
  OpticalInputs inputs;
};
} // namespace dealii_raycast
