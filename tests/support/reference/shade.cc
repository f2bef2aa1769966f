#include "shade.h"

#include "clips.h"
#include "roots.h"

#include <algorithm>

namespace reference
{
namespace
{
/// Light I from behind becomes transmittance * I + emission.
struct Optics
{
  double transmittance = 1;
  Vec emission;

  Optics in_front_of(const Optics &far) const
  {
    return {transmittance * far.transmittance, emission + transmittance * far.emission};
  }
};

struct Hit
{
  double t = 0;
  double order = 0; ///< The depth, less a trifle that puts later surfaces in front.
  Optics optics;
};

Ray ray_through(const Scene &scene, double column, double row)
{
  const Camera &camera = scene.camera;
  const Vec forward = unit(camera.focal_point - camera.position);
  const Vec right = unit(cross(forward, camera.up)), up = cross(right, forward);
  const double height =
      camera.orthographic ? camera.opening : 2 * std::tan(camera.opening * pi / 360);
  const Vec offset =
      height / scene.height *
      ((column + 0.5 - scene.width / 2.) * right + (scene.height / 2. - row - 0.5) * up);
  return camera.orthographic ? Ray{camera.position + offset, forward}
                             : Ray{camera.position, forward + offset};
}

Knot look_up(const std::vector<Knot> &knots, double value)
{
  if (value <= knots.front().value)
    return knots.front();
  for (std::size_t i = 1; i < knots.size(); ++i)
    if (const Knot &a = knots[i - 1], &b = knots[i]; value < b.value)
    {
      const double s = (value - a.value) / (b.value - a.value);
      return {value, a.color + s * (b.color - a.color),
              a.extinction + s * (b.extinction - a.extinction)};
    }
  return knots.back();
}

/// A colour under the light. @p weigh makes a share of the light from a cosine with the normal.
Vec illuminate(const Vec &color, const Light &light, const Vec &normal, const Vec &to_eye,
               double (*weigh)(double))
{
  const Vec to_light = unit(light.direction);
  const double matt = light.ambient + light.headlight * weigh(dot(normal, to_eye)) +
                      light.diffuse * weigh(dot(normal, to_light));
  const double gloss = std::pow(weigh(dot(normal, unit(to_light + to_eye))), light.shininess);
  return matt * color + light.specular * gloss * Vec{1, 1, 1};
}

double from_the_front(double cosine)
{
  return std::max(0., cosine);
}

double from_both_sides(double cosine)
{
  return std::abs(cosine);
}

/// The volumes on one passage.
class Medium
{
public:
  Medium(const Scene &scene, const Ray &ray, const Passage &passage)
      : volumes(scene.volumes), light(scene.light), passage(passage), speed(norm(ray.direction)),
        to_eye(-1 * unit(ray.direction))
  {
  }

  /// Where the coefficients have a kink or a jump.
  std::vector<double> kinks(double begin, double end) const
  {
    std::vector<double> places;
    for (const Volume &volume : volumes)
    {
      std::vector<double> levels;
      levels.reserve(volume.knots.size());
      for (const Knot &knot : volume.knots)
        levels.push_back(knot.value);
      const auto f = [&](double t) { return passage.value(volume.field, t); };
      for (const double t : level_crossings(f, begin, end, levels))
        places.push_back(t);
    }
    return places;
  }

  /// There must be no kink between @p a and @p b.
  Optics integrate(double a, double b) const { return refine(a, b, gauss(a, b), 0); }

private:
  static constexpr std::array<double, 4> nodes = {0.0694318442029737, 0.3300094782075719,
                                                  0.6699905217924281, 0.9305681557970263};
  static constexpr std::array<double, 4> weights = {0.1739274225687269, 0.3260725774312731,
                                                    0.3260725774312731, 0.1739274225687269};

  /// Per unit of t.
  double extinction(double t) const
  {
    double sum = 0;
    for (const Volume &volume : volumes)
      sum += speed * look_up(volume.knots, passage.value(volume.field, t)).extinction;
    return sum;
  }

  /// Per unit of t.
  Vec glow(double t) const
  {
    Vec sum;
    for (const Volume &volume : volumes)
    {
      Knot knot = look_up(volume.knots, passage.value(volume.field, t));
      if (const Vec slope = volume.lit ? passage.gradient(volume.field, t) : Vec{}; norm(slope) > 0)
        knot.color = illuminate(knot.color, light, unit(slope), to_eye, from_both_sides);
      sum = sum + speed * knot.extinction * knot.color;
    }
    return sum;
  }

  double transmittance(double a, double b) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < nodes.size(); ++i)
      sum += weights[i] * extinction(a + nodes[i] * (b - a));
    return std::exp(-sum * (b - a));
  }

  Optics gauss(double a, double b) const
  {
    Vec emission;
    for (unsigned int i = 0; i < nodes.size(); ++i)
    {
      const double t = a + nodes[i] * (b - a);
      emission = emission + weights[i] * (b - a) * transmittance(a, t) * glow(t);
    }
    return {transmittance(a, b), emission};
  }

  Optics refine(double a, double b, const Optics &whole, unsigned int depth) const
  {
    const double middle = (a + b) / 2;
    const Optics near = gauss(a, middle), far = gauss(middle, b), both = near.in_front_of(far);
    const double change = max_norm(both.emission - whole.emission) +
                          std::abs(both.transmittance - whole.transmittance);
    if ((change < 1e-8 && whole.transmittance > 0.1) || depth == 40)
      return both;
    const Optics front = refine(a, middle, near, depth + 1);
    return front.transmittance < 1e-10 ? front
                                       : front.in_front_of(refine(middle, b, far, depth + 1));
  }

  const std::vector<Volume> &volumes;
  const Light &light;
  const Passage &passage;
  double speed;
  Vec to_eye;
};

/// Finds and colours the hits of one ray on all surfaces.
class HitList
{
public:
  HitList(const Scene &scene, const Ray &ray, const Encounters &met,
          const std::vector<Window> &open, double size)
      : scene(scene), ray(ray), met(met), open(open), trifle(1e-11 * size)
  {
    const auto first = [&](Surface::Kind kind)
    {
      return std::find_if(scene.surfaces.begin(), scene.surfaces.end(),
                          [kind](const Surface &surface) { return surface.kind == kind; });
    };
    for (const Surface &surface : scene.surfaces)
      if (surface.kind == Surface::cut)
        add_cuts(surface);
      else if (surface.kind == Surface::slice)
        add_slice(surface);
      else if (surface.kind == Surface::isosurface)
        add_levels(surface);
      else
        add_contacts(surface);
    if (first(Surface::cut) == scene.surfaces.end() &&
        first(Surface::boundary) != scene.surfaces.end())
      add_cuts(*first(Surface::boundary));
  }

  std::vector<Hit> hits;

private:
  void add(const Surface &surface, double t, const Vec &any_normal, double value)
  {
    if (std::none_of(open.begin(), open.end(),
                     [t](const Window &w) { return w.begin <= t && t <= w.end; }))
      return;
    // A surface through the eye is not in front of it.
    if (t * norm(ray.direction) < 1e4 * trifle)
      return;
    const Vec to_eye = -1 * unit(ray.direction);
    const Vec normal = std::copysign(1., dot(any_normal, to_eye)) * unit(any_normal);
    Vec color = surface.knots.empty() ? surface.color : look_up(surface.knots, value).color;
    if (surface.lit)
      color = illuminate(color, scene.light, normal, to_eye, from_the_front);
    const double passes = std::pow(1 - surface.opacity, 1 / dot(normal, to_eye));
    hits.push_back(
        {t, t - double(&surface - scene.surfaces.data()) * trifle, {passes, (1 - passes) * color}});
  }

  void add_if_inside(const Surface &surface, double t, const Vec &normal)
  {
    for (const Passage &passage : met.passages)
      if (passage.begin - trifle <= t && t <= passage.end + trifle)
        return add(surface, t, normal, passage.value(surface.color_field, t));
  }

  void add_contacts(const Surface &surface)
  {
    const auto &ids = surface.boundary_ids;
    for (const Contact &contact : met.contacts)
      if (ids.empty() || std::count(ids.begin(), ids.end(), contact.boundary_id) > 0)
        add(surface, contact.t, contact.normal, contact.values[surface.color_field]);
  }

  void add_cuts(const Surface &surface)
  {
    for (const Window &window : open)
    {
      if (window.begin_normal)
        add_if_inside(surface, window.begin, *window.begin_normal);
      if (window.end_normal)
        add_if_inside(surface, window.end, *window.end_normal);
    }
  }

  void add_slice(const Surface &surface)
  {
    const double t =
        dot(surface.point - ray.origin, surface.normal) / dot(ray.direction, surface.normal);
    add_if_inside(surface, t, surface.normal);
  }

  void add_levels(const Surface &surface)
  {
    for (const Passage &passage : met.passages)
    {
      const auto f = [&](double t) { return passage.value(surface.level_field, t); };
      for (const double t : level_crossings(f, passage.begin, passage.end, surface.levels))
        add(surface, t, passage.gradient(surface.level_field, t),
            passage.value(surface.color_field, t));
    }
    for (const Contact &exit : met.exits)
      add_jump(surface, exit);
  }

  /// The levels that the field jumps across, from one cell into the next.
  void add_jump(const Surface &surface, const Contact &exit)
  {
    const auto gap = [&](const Contact &entry) { return std::abs(entry.t - exit.t); };
    const Contact &entry =
        *std::min_element(met.entries.begin(), met.entries.end(),
                          [&](const Contact &a, const Contact &b) { return gap(a) < gap(b); });
    const double before = exit.values[surface.level_field],
                 after = entry.values[surface.level_field];
    for (const double level : surface.levels)
      if (gap(entry) < 1e3 * trifle && std::abs(after - before) > 1e-7 &&
          (before < level) != (after < level))
        add(surface, exit.t, exit.normal,
            surface.color_field == surface.level_field ? level : exit.values[surface.color_field]);
  }

  const Scene &scene;
  const Ray &ray;
  const Encounters &met;
  const std::vector<Window> &open;
  double trifle;
};
} // namespace

Sample shade(const Solid &solid, const Scene &scene, double column, double row)
{
  const Ray ray = ray_through(scene, column, row);
  const Encounters met = solid.meet(ray);
  const std::vector<Window> open = windows(scene, ray);
  const std::vector<Hit> hits = HitList(scene, ray, met, open, solid.size()).hits;

  // Volumes are cut at each hit, so that every piece can be ordered by its middle.
  std::vector<Hit> pieces = hits;
  for (const Passage &passage : met.passages)
    for (const Window &window : open)
    {
      const double begin = std::max(passage.begin, window.begin),
                   end = std::min(passage.end, window.end);
      if (begin >= end || scene.volumes.empty())
        continue;
      const Medium medium(scene, ray, passage);
      std::vector<double> stops = medium.kinks(begin, end);
      stops.insert(stops.end(), {begin, end});
      for (const Hit &hit : hits)
        stops.push_back(std::clamp(hit.t, begin, end));
      std::sort(stops.begin(), stops.end());
      for (std::size_t i = 0; i + 1 < stops.size(); ++i)
        if (const double a = stops[i], b = stops[i + 1]; a < b)
          pieces.push_back({a, (a + b) / 2, medium.integrate(a, b)});
    }
  std::sort(pieces.begin(), pieces.end(),
            [](const Hit &a, const Hit &b) { return a.order < b.order; });

  Optics all;
  for (const Hit &piece : pieces)
    all = all.in_front_of(piece.optics);
  Sample sample{all.emission + all.transmittance * scene.background};
  for (const Hit &hit : hits)
    sample.depth = std::min(sample.depth, hit.t);
  return sample;
}
} // namespace reference
