#include "output/drawing.h"

#include "output/bands.h"

namespace dealii_raycast::detail
{
namespace
{
/// In whole numbers, so that all ranks and machines agree.
void blend(const Paint &paint, unsigned int coverage, Span<std::uint8_t> pixel)
{
  const bool has_alpha = pixel.size() == 4;
  const unsigned int over = 255 * coverage, under = (255 - coverage) * (has_alpha ? pixel[3] : 255);
  for (std::size_t c = 0; c < paint.size(); ++c)
    pixel[c] = (over * paint[c] + under * pixel[c] + (over + under) / 2) / (over + under);
  if (has_alpha)
    pixel[3] = (over + under + 127) / 255;
}

void paint_shape(const Stencil &shape, const Band &band)
{
  const Rect &all = shape.rect, part = intersection(all, band.rect);
  const std::size_t width = all.x1 - all.x0;
  for (int y = part.y0; y < part.y1; ++y)
    for (int x = part.x0; x < part.x1; ++x)
    {
      const unsigned int coverage =
          shape.coverage.empty() ? 255 : shape.coverage[width * (y - all.y0) + (x - all.x0)];
      if (coverage > 0)
        blend(shape.paint, coverage, {band.at(x, y), band.pixel_size});
    }
}
} // namespace

void Drawing::add(Stencil shape)
{
  const Rect &r = shape.rect;
  if (r.empty())
    return;
  extent = empty() ? r
                   : Rect{std::min(extent.x0, r.x0), std::min(extent.y0, r.y0),
                          std::max(extent.x1, r.x1), std::max(extent.y1, r.y1)};
  shapes.push_back(std::move(shape));
}

void Drawing::add(Drawing other, int x, int y)
{
  for (Stencil &shape : other.shapes)
  {
    shape.rect = {shape.rect.x0 + x, shape.rect.y0 + y, shape.rect.x1 + x, shape.rect.y1 + y};
    add(std::move(shape));
  }
}

Drawing Drawing::turned() const
{
  Drawing result;
  for (const Stencil &shape : shapes)
  {
    const Rect &r = shape.rect;
    const std::size_t width = r.x1 - r.x0, height = r.y1 - r.y0;
    std::vector<std::uint8_t> coverage(shape.coverage.size());
    for (std::size_t i = 0; i < coverage.size(); ++i)
      coverage[(width - 1 - i % width) * height + i / width] = shape.coverage[i];
    result.add({{r.y0, -r.x1, r.y1, -r.x0}, std::move(coverage), shape.paint, shape.is_rim});
  }
  return result;
}

void Drawing::paint(const Band &band) const
{
  for (const bool rims : {true, false})
    for (const Stencil &shape : shapes)
      if (shape.is_rim == rims)
        paint_shape(shape, band);
}
} // namespace dealii_raycast::detail
