#pragma once

#include "trace/canvas.h"
#include "trace/cell_probe.h"

namespace dealii_raycast::detail
{
/// Where a ray meets a surface in an element.
struct SurfaceHit
{
  double depth = 0;
  float slack = 0;
  unsigned int surface = 0;
  unsigned int level = 0; ///< Of an isosurface.
  unsigned int flags = 0; ///< Fragment::yields and Fragment::back_side.
  Vec3 reference;         ///< In the element's unit cell.
  unsigned int face = 0;  ///< For a mesh or a boundary.
  Vec3 normal;            ///< For a slice or a cut.
};

/// Gives hits their colour, light and lines, and puts them on the canvas.
class SurfaceShader
{
public:
  SurfaceShader(const ViewPlan &plan, Canvas &canvas);

  /// The element and its shape must stay as they are until finish_element().
  void start_element(const Element &new_element, const Shape &new_shape)
  {
    element = &new_element;
    shape = &new_shape;
  }

  void shade(const SurfaceHit &hit, const Ray &ray, RaySlot slot);

  /// Hits on the user's materials wait for this call, so that they go in batches.
  void finish_element();

private:
  struct Line
  {
    Rgb color;
    double coverage = 0;
  };

  /// All of a hit but its material.
  struct Appearance
  {
    RaySlot slot;
    Fragment fragment;
    double cos_angle = 1, brightness = 1, highlight = 0;
    std::array<Line, 2> lines;
  };

  struct Queue
  {
    SampleBatch samples;
    std::vector<Appearance> waiting;
  };

  Vec3 normal_at(const SurfaceHit &hit, const Ray &ray, CellProbe &probe) const;
  void light(Appearance &look, const Vec3 &normal, const Vec3 &to_eye) const;
  void draw_lines(Appearance &look, const SurfaceHit &hit, const Ray &ray, const Vec3 &normal,
                  CellProbe &probe) const;
  void put(Appearance &look, const Rgb &transmission, Rgb color);
  void empty_queue(unsigned int surface);

  const ViewPlan &plan;
  Canvas &canvas;
  const Element *element = nullptr;
  const Shape *shape = nullptr;
  std::vector<Queue> queues; ///< One for each surface.
  std::vector<Rgb> transmissions, intensities;
};
} // namespace dealii_raycast::detail
