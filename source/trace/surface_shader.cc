#include "trace/surface_shader.h"

#include "optics/segment_algebra.h"

namespace dealii_raycast::detail
{
namespace
{

/// How a hit moves on its surface from one pixel to the next.
struct PixelSteps
{
  Vec3 right, up;

  PixelSteps(const Projection &projection, const Ray &ray, double depth, const Vec3 &normal)
  {
    const double size = projection.pixel_size * (projection.perspective ? depth : 1);
    const double facing = std::min(dot(normal, ray.direction), -1e-9);
    right = size * (Vec3{1, 0, 0} - (normal.x / facing) * ray.direction);
    up = size * (Vec3{0, 1, 0} - (normal.y / facing) * ray.direction);
  }

  /// The change per pixel of a function with this gradient.
  double rate(const Vec3 &gradient) const
  {
    const double x = dot(gradient, right), y = dot(gradient, up);
    return std::sqrt(x * x + y * y);
  }

  /// Whether such a function changes along the surface by more than roundoff.
  bool crosses(const Vec3 &gradient) const
  {
    return rate(gradient) > 1e-5 * norm(gradient) * (norm(right) + norm(up));
  }
};

/// The share of a ray's own square of the image that a line covers, all lengths in pixels.
double coverage(double distance, double width, unsigned int samples)
{
  const double reach = 0.5 / samples;
  const double covered =
      std::min(distance + reach, 0.5 * width) - std::max(distance - reach, -0.5 * width);
  return covered > 0 ? covered * samples : 0;
}

double distance_to_nearest(const std::vector<double> &sorted, double value)
{
  const auto above = std::lower_bound(sorted.begin(), sorted.end(), value);
  return std::min(above != sorted.end() ? *above - value : infinity,
                  above != sorted.begin() ? value - above[-1] : infinity);
}

bool is_finite(const Rgb &v)
{
  return std::isfinite(v[0] + v[1] + v[2]);
}
} // namespace

SurfaceShader::SurfaceShader(const ViewPlan &plan, Canvas &canvas)
    : plan(plan), canvas(canvas), queues(plan.surfaces.size())
{
}

Vec3 SurfaceShader::normal_at(const SurfaceHit &hit, const Ray &ray, CellProbe &probe) const
{
  const SceneSurface &surface = plan.scene.surfaces[hit.surface];
  Vec3 normal = hit.normal;
  if (std::holds_alternative<OnLevels>(surface.place))
    normal = probe.gradient(std::get<OnLevels>(surface.place).field);
  else if (std::holds_alternative<OnCells>(surface.place) ||
           std::holds_alternative<OnBoundary>(surface.place))
    normal =
        cross(probe.tangents()[(hit.face / 2 + 1) % 3], probe.tangents()[(hit.face / 2 + 2) % 3]);

  const double scale = 1 / norm(normal);
  if (!std::isfinite(scale) || scale == 0)
    return -1 * normalized(ray.direction);
  return (dot(normal, ray.direction) > 0 ? -scale : scale) * normal;
}

void SurfaceShader::light(Appearance &look, const Vec3 &normal, const Vec3 &to_eye) const
{
  const SceneLight &light = plan.scene.light;
  look.brightness = light.ambient + light.headlight * look.cos_angle +
                    light.diffuse * std::max(dot(normal, plan.light), 0.0);

  const Vec3 halfway = plan.light + to_eye;
  const double alignment = dot(normal, halfway);
  if (light.specular != 0 && alignment > 0)
    look.highlight =
        light.specular * std::pow(float(alignment / norm(halfway)), float(light.shininess));
}

void SurfaceShader::draw_lines(Appearance &look, const SurfaceHit &hit, const Ray &ray,
                               const Vec3 &normal, CellProbe &probe) const
{
  const SceneSurface &surface = plan.scene.surfaces[hit.surface];
  const Projection &projection = plan.scene.projection;
  const PixelSteps steps(projection, ray, hit.depth, normal);

  if (surface.mesh_lines)
  {
    // Each cell draws its half of a line.
    double distance = infinity;
    for (unsigned int d = 0; d < shape->dim; ++d)
      if (const Vec3 &gradient = probe.dual()[d]; steps.crosses(gradient))
        distance =
            std::min(distance, (0.5 - std::abs(hit.reference[d] - 0.5)) / steps.rate(gradient));
    look.lines[0] = {surface.mesh_lines->color,
                     coverage(distance, surface.mesh_lines->width, projection.samples)};
  }

  if (surface.contour_lines && !element->field(surface.contour_field).coefficients.empty())
  {
    const double value = probe.value(surface.contour_field);
    const Vec3 gradient = probe.gradient(surface.contour_field);
    const double rate = steps.rate(gradient);
    if (steps.crosses(gradient) && rate > 1e-14 * std::abs(value))
      look.lines[1] = {surface.contour_lines->color,
                       coverage(distance_to_nearest(surface.contour_levels, value) / rate,
                                surface.contour_lines->width, projection.samples)};
  }
}

void SurfaceShader::put(Appearance &look, const Rgb &transmission, Rgb color)
{
  for (double &channel : color)
    channel = channel * look.brightness + look.highlight;
  Segment optics = transmission == Rgb{} ? Segment{transmission, color}
                                         : sheet(transmission, color, look.cos_angle);

  for (const auto &[ink, share] : look.lines)
    if (share > 0)
      optics = aggregate(toward_intensity({1 - share, 1 - share, 1 - share}, ink), optics);

  for (unsigned int c = 0; c < 3; ++c)
  {
    look.fragment.optics.a[c] = float(optics.a[c]);
    look.fragment.optics.b[c] = float(optics.b[c]);
  }
  if (optics.a != Segment{}.a || optics.b != Segment{}.b)
    canvas.add(look.slot, look.fragment);
}

void SurfaceShader::shade(const SurfaceHit &hit, const Ray &ray, RaySlot slot)
{
  if (hit.depth > slot.block->shadow[slot.lane])
    return;

  const SceneSurface &surface = plan.scene.surfaces[hit.surface];
  CellProbe probe(*element, *shape, hit.reference);
  Appearance look{slot, {}, 1, 1, 0, {}};
  look.fragment.near = look.fragment.far = hit.depth;
  look.fragment.set_slack(hit.slack);
  look.fragment.tag = static_cast<std::uint16_t>(
      Fragment::is_hit |
      (plan.surfaces[hit.surface].number + hit.level) << Fragment::surface_shift | hit.flags);

  const bool has_lines = surface.mesh_lines || surface.contour_lines;
  Vec3 normal;
  if (surface.lit || has_lines || surface.material || surface.opacity < 1)
  {
    const Vec3 to_eye = -1 * normalized(ray.direction);
    normal = normal_at(hit, ray, probe);
    look.cos_angle = dot(normal, to_eye);
    if (surface.lit)
      light(look, normal, to_eye);
    if (has_lines)
      draw_lines(look, hit, ray, normal, probe);
  }

  if (surface.material)
  {
    constexpr std::size_t batch_size = 256;
    Queue &queue = queues[hit.surface];
    if (queue.waiting.empty())
      start_batch(queue.samples, *surface.material, *element);
    append_sample(queue.samples, *surface.material, probe, ray, hit.depth, plan);
    queue.samples.normals.push_back(plan.to_world_direction(normal));
    queue.waiting.push_back(look);
    if (queue.waiting.size() == batch_size)
      empty_queue(hit.surface);
    return;
  }

  Rgb color = surface.color;
  if (surface.color_field)
  {
    // An isosurface in the colours of its own field has one colour, also on a jump of the table.
    const bool own = std::holds_alternative<OnLevels>(surface.place) &&
                     *surface.color_field == std::get<OnLevels>(surface.place).field;
    const double value =
        own ? plan.surfaces[hit.surface].levels[hit.level] : probe.value(*surface.color_field);
    color = std::isfinite(value) ? surface.table.at(value).color : surface.table.nan_color;
  }
  const double passing = 1 - surface.opacity;
  put(look, {passing, passing, passing}, color);
}

void SurfaceShader::empty_queue(unsigned int surface)
{
  Queue &queue = queues[surface];
  const SceneSurface &style = plan.scene.surfaces[surface];
  transmissions.assign(queue.waiting.size(), {});
  intensities.assign(queue.waiting.size(), {});
  style.material->evaluate(queue.samples, transmissions, intensities);

  for (std::size_t i = 0; i < queue.waiting.size(); ++i)
    if (is_finite(transmissions[i]) && is_finite(intensities[i]))
    {
      for (double &channel : transmissions[i])
        channel = std::clamp(channel, 0.0, 1.0);
      put(queue.waiting[i], transmissions[i], intensities[i]);
    }
    else
      put(queue.waiting[i], {}, style.table.nan_color);
  queue.waiting.clear();
}

void SurfaceShader::finish_element()
{
  for (unsigned int surface = 0; surface < queues.size(); ++surface)
    if (!queues[surface].waiting.empty())
      empty_queue(surface);
}
} // namespace dealii_raycast::detail
