#include "composite/shade_tile.h"

namespace dealii_raycast::detail
{
namespace
{
Segment widen(const BasicSegment<float> &optics)
{
  return {{optics.a[0], optics.a[1], optics.a[2]}, {optics.b[0], optics.b[1], optics.b[2]}};
}

class TileShader
{
public:
  TileShader(const Slices &slices, const Projection &projection, const Backdrop &backdrop)
      : merger(slices), projection(projection), backdrop(backdrop),
        has_skybox(backdrop.skybox && !backdrop.transparent),
        n_rays(projection.samples * projection.samples), weight(1. / n_rays)
  {
  }

  void shade(ImageTile &tile)
  {
    const Rect rect = tile.rect;
    paint_backdrop(tile);
    const auto shade_at = [&](std::uint32_t index)
    {
      const auto [x, y] = morton_pixel(index);
      if (int(x) < rect.x1 && int(y) < rect.y1)
        shade_pixel(pixel_at(tile, x, y), index, x, y);
      else
        skip_pixel(index);
    };

    if (!has_skybox && n_rays == 1)
      shade_single_rays(tile);
    else if (has_skybox)
      for (std::uint64_t index = morton_index(rect.x0, rect.y0),
                         last = morton_index(rect.x1 - 1, rect.y1 - 1);
           index <= last; ++index)
        shade_at(std::uint32_t(index));
    else
      while (merger.next_ray() != RayMerger::no_ray)
        shade_at(std::uint32_t(merger.next_ray()) / n_rays);
  }

private:
  static Pixel &pixel_at(ImageTile &tile, int x, int y)
  {
    const Rect &rect = tile.rect;
    return tile.pixels[std::size_t(y - rect.y0) * (rect.x1 - rect.x0) + (x - rect.x0)];
  }

  /// Until a pixel is shaded, it holds what lies behind its rays. A skybox is left transparent.
  void paint_backdrop(ImageTile &tile) const
  {
    const bool is_plain = !backdrop.transparent && !has_skybox;
    tile.pixels.assign(tile.rect.area(), is_plain ? to_pixel(backdrop.color, 0, infinity)
                                                  : Pixel{{}, 0, float(infinity)});
    for (const ImageLine &line : backdrop.lines)
      line.for_each_pixel(tile.rect,
                          [&](int x, int y, double share)
                          {
                            Pixel &pixel = pixel_at(tile, x, y);
                            for (unsigned int c = 0; c < 3; ++c)
                              pixel.color[c] +=
                                  float(share * (backdrop.line_color[c] - pixel.color[c]));
                            pixel.alpha += float(share * (1 - pixel.alpha));
                          });
  }

  /// The usual case, without the loop over a pixel's rays.
  void shade_single_rays(ImageTile &tile)
  {
    const Rect rect = tile.rect;
    while (merger.next_ray() != RayMerger::no_ray)
    {
      const auto [x, y] = morton_pixel(std::uint32_t(merger.next_ray()));
      const RayResult ray = combine(merger.take());
      const auto &[a, b] = ray.optics;
      if (int(x) >= rect.x1 || int(y) >= rect.y1)
        continue;
      Pixel &pixel = pixel_at(tile, x, y);
      const auto &light = pixel.color;
      pixel = to_pixel({a[0] * light[0] + b[0], a[1] * light[1] + b[1], a[2] * light[2] + b[2]},
                       (a[0] + a[1] + a[2]) * (1. / 3) * (1 - pixel.alpha), ray.depth);
    }
  }

  Pixel to_pixel(const Rgb &color, double transmission, double depth) const
  {
    return {{float(color[0]), float(color[1]), float(color[2])},
            backdrop.transparent ? float(1 - transmission) : 1.F,
            float(depth)};
  }

  Rgb behind(const Pixel &pixel, std::uint32_t x, std::uint32_t y, std::uint32_t sample) const
  {
    const std::uint32_t s = projection.samples, column = x * s + sample % s,
                        row = y * s + sample / s;
    Rgb light = has_skybox ? backdrop.skybox(normalized(projection.direction(column, row))) : Rgb();
    for (unsigned int c = 0; c < 3; ++c)
      light[c] = pixel.color[c] + (1 - pixel.alpha) * light[c];
    return light;
  }

  /// Most rays have segments that follow each other, and hits that nothing reaches past. They need
  /// only their product.
  RayResult combine(Span<const Fragment *const> ray)
  {
    RayResult result{widen(ray[0]->optics), ray[0]->hit() ? ray[0]->near : infinity};
    double reach = -infinity;
    for (std::size_t i = 1; i < ray.size(); ++i)
    {
      const Fragment &near = *ray[i - 1], &far = *ray[i];
      reach = std::max(reach, near.far + near.slack());
      if (result.depth < infinity ? far.near - far.slack() <= reach
                                  : near.far - far.near > far.slack())
        return combine_with_care(ray);
      if (far.hit())
        result.depth = std::min(result.depth, far.near);
      result.optics = aggregate(result.optics, widen(far.optics));
    }
    return result;
  }

  [[gnu::noinline]] RayResult combine_with_care(Span<const Fragment *const> ray)
  {
    scratch.clear();
    for (const Fragment *const fragment : ray)
      scratch.push_back(*fragment);
    return composite_ray(scratch);
  }

  void shade_pixel(Pixel &pixel, std::uint64_t index, std::uint32_t x, std::uint32_t y)
  {
    Rgb color{};
    double transmission = 0, depth = infinity;
    for (std::uint32_t sample = 0; sample < n_rays; ++sample)
    {
      const RayResult ray =
          merger.next_ray() == index * n_rays + sample ? combine(merger.take()) : RayResult();
      const Rgb light = behind(pixel, x, y, sample);
      for (unsigned int c = 0; c < 3; ++c)
        color[c] += weight * (ray.optics.a[c] * light[c] + ray.optics.b[c]);
      transmission += ray.optics.a[0] + ray.optics.a[1] + ray.optics.a[2];
      depth = std::min(depth, ray.depth);
    }
    pixel = to_pixel(color, transmission / (3. * n_rays) * (1 - pixel.alpha), depth);
  }

  /// A tile's keys include those of pixels past the edge of the image.
  void skip_pixel(std::uint64_t index)
  {
    while (merger.next_ray() < std::min((index + 1) * n_rays, RayMerger::no_ray))
      merger.take();
  }

  RayMerger merger;
  std::vector<Fragment> scratch;
  const Projection &projection;
  const Backdrop &backdrop;
  bool has_skybox;
  std::uint32_t n_rays;
  double weight;
};
} // namespace

ImageTile shade_tile(const Rect &pixels, const Slices &slices, const Projection &projection,
                     const Backdrop &backdrop)
{
  ImageTile tile{pixels, {}};
  TileShader(slices, projection, backdrop).shade(tile);
  return tile;
}
} // namespace dealii_raycast::detail
