#pragma once

#include "scene.h"

namespace reference
{
/// A stretch of a ray that is drawn. An end that lies on a clip has that clip's normal.
struct Window
{
  double begin = 0, end = 0;
  std::optional<Vec> begin_normal, end_normal;
};

/// What the clips and the camera's near and far planes leave of a ray, in order.
std::vector<Window> windows(const Scene &scene, const Ray &ray);
} // namespace reference
