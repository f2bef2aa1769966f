#pragma once

#include "base/span.h"
#include "base/vector.h"

#include <functional>
#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// Places in one cell where a user's medium or material is asked for its optics.
struct SampleBatch
{
  std::vector<Vec3> points;     ///< For segments, their midpoints.
  std::vector<Vec3> directions; ///< Of the rays: unit vectors, away from the camera.
  std::vector<double> lengths;  ///< Only for segments.
  std::vector<Vec3> normals;    ///< Only for surfaces: unit vectors that face the camera.
  std::vector<std::vector<double>> values;  ///< [field][sample]
  std::vector<std::vector<Vec3>> gradients; ///< [field][sample], if asked for.
  Span<const double> cell_data;
};

/// A medium or a surface material that the user wrote.
struct UserOptics
{
  /// What the two results of `evaluate` mean.
  enum class Form
  {
    coefficients, ///< Absorption and emission at points.
    segments,     ///< A and B of segments.
    intensities   ///< A and a target intensity. Materials have this form, at normal incidence.
  };

  Form form = Form::coefficients;
  std::vector<unsigned int> fields; ///< Slots. A cell where one of them has a hole is left out.
  bool needs_gradients = false;
  std::optional<unsigned int> cell_data; ///< Slot.

  /// Fills two results per sample, which start as zeros. May throw. Runs on several threads.
  std::function<void(const SampleBatch &, Span<Rgb>, Span<Rgb>)> evaluate;
};
} // namespace dealii_raycast::detail
