#pragma once

#include "trace/patch_job.h"
#include "trace/ray_patch.h"
#include "trace/surface_shader.h"

namespace dealii_raycast::detail
{
/// A part of a chord that the clips keep and no surface interrupts.
struct Stretch
{
  float from, to;    ///< On the chord.
  double near, far;  ///< The same as depths.
  std::uint16_t tag; ///< Which ends lie at a hit.
};

/// Finds where surfaces and clips interrupt a chord, one ray at a time, and draws the surfaces.
class ChordEvents
{
public:
  ChordEvents(const PatchJob &job, SurfaceShader &shader) : job(job), shader(shader) {}

  /// Handle one of the job's chords, and replace @p stretches by what remains for the volumes.
  void process(const Packet &packet, unsigned int lane, std::vector<Stretch> &stretches);

  /// Draw the surfaces of a two-dimensional patch at one of its hits.
  void process(const FaceHit &hit, const Ray &ray, RaySlot slot, double slack);

private:
  /// Depths that a clip removes, with the normals of the planes at its ends.
  struct Gap
  {
    double near, far;
    Vec3 near_normal, far_normal;
  };

  struct Event
  {
    SurfaceHit hit;
    double x;
  };

  void find_gaps(const Ray &ray);
  bool is_clipped(const SurfaceHit &hit) const;
  void add_face_hits(unsigned int surface);
  void add_plane_hit(unsigned int surface, double depth, const Vec3 &normal, unsigned int side);
  void add_level_hits(const LevelJob &level, const Ray &ray);

  /// How an isosurface's field changes with the depth.
  double climb(const LevelJob &level, const ChordPolynomial &slope, double x, const Ray &ray) const;
  void add_stretches(double from, double to, std::uint16_t tag,
                     std::vector<Stretch> &stretches) const;
  double x_of(double depth) const
  {
    return half > 0 ? std::clamp((depth - middle) / half, -1.0, 1.0) : 0;
  }

  const PatchJob &job;
  SurfaceShader &shader;

  unsigned int lane = 0;
  double middle = 0, half = 0; ///< The chord's depths.
  std::vector<Gap> gaps;
  std::vector<Event> events;
};
} // namespace dealii_raycast::detail
