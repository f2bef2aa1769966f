#pragma once

#include "trace/ray_patch.h"

namespace dealii_raycast::detail
{
/// The degree of the path of an ExactChord, and bounds on its coefficients.
inline constexpr unsigned int exact_path_degree = 4;
inline constexpr std::array<double, exact_path_degree + 1> exact_path_bounds = {1, 1, 0.04, 0.01,
                                                                                0.002};

/// A stretch of a ray inside a shape.
struct ExactChord
{
  double near, far;

  /// The reference coordinates, stretched to [-1, 1], as polynomials on the chord as [-1, 1].
  std::array<Vec3, exact_path_degree + 1> path;

  /// Bit masks of the faces at its ends. They are empty where the chord was cut.
  unsigned int entry_faces, exit_faces;
};

/// Intersects one ray with a three-dimensional shape in double precision. This is slow, and serves
/// the rays and shapes for which single precision cannot vouch.
class ExactChordFinder
{
public:
  /// Replace @p chords by those between two depths, from front to back. Their paths are within
  /// @p accuracy of the true ones.
  void find(const Shape &shape, const Ray &ray, const Interval &depths, double margin,
            double accuracy, std::vector<ExactChord> &chords);

private:
  RayPatchIntersector intersector;
  std::vector<FaceHit> hits;
};
} // namespace dealii_raycast::detail
