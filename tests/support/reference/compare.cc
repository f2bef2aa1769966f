#include "compare.h"

#include "shade.h"

#include <algorithm>
#include <sstream>

namespace reference
{
namespace
{
/// Judges one pixel.
class Judge
{
public:
  Judge(const Solid &solid, const Scene &scene, unsigned int column, unsigned int row)
      : solid(solid), scene(scene), column(column), row(row)
  {
  }

  /// The exact sample at an offset, in pixels.
  Sample look(const Vec &offset) const
  {
    for (unsigned int attempt = 1;; ++attempt)
      try
      {
        return shade(solid, scene, column + offset.x - 0.83e-6 * attempt,
                     row + offset.y + 0.37e-6 * attempt * attempt);
      }
      catch (const DegenerateRay &)
      {
        if (attempt == 5)
          throw;
      }
  }

  double depth_distance(const Sample &a, const Sample &b) const
  {
    return a.depth == b.depth ? 0 : std::abs(a.depth - b.depth) / solid.size();
  }

  /// At most one for samples that match.
  double mismatch(const Sample &a, const Sample &b) const
  {
    if (!std::isfinite(norm(a.color - b.color)) || std::isnan(depth_distance(a, b)))
      return infinity;
    return std::max(max_norm(a.color - b.color) / scene.tolerance,
                    depth_distance(a, b) / depth_tolerance);
  }

  /// A permitted sample that matches @p seen, or else the one at the centre.
  Sample best_match(const Sample &seen, const Sample &centre) const
  {
    if (mismatch(seen, centre) <= 1)
      return centre;
    // A small jump shows only close to the centre, where a smooth picture does not change.
    for (const double radius : {3e-5, 0.99e-3})
      for (unsigned int i = 0; i < 16; ++i)
      {
        const double angle = 0.1 + i * pi / 8;
        const Vec offset{radius * std::cos(angle), radius * std::sin(angle), 0};
        const Sample aside = look(offset);
        if (radius > 1e-4 && !jumps(centre, aside))
          continue;
        for (const bool by_depth : {false, true})
          if (const auto match = search(seen, centre, aside, offset, by_depth))
            return *match;
      }
    return centre;
  }

private:
  /// Whether two samples 1e-3 pixels apart differ by more than the whole scale per pixel.
  bool jumps(const Sample &a, const Sample &b) const
  {
    return max_norm(a.color - b.color) > 1e-3 || depth_distance(a, b) > 1e-3;
  }

  /// Bisects between the centre and @p offset, for edges that are steep but continuous on one side.
  std::optional<Sample> search(const Sample &seen, Sample inner, Sample outer, const Vec &offset,
                               bool by_depth) const
  {
    if (mismatch(seen, outer) <= 1)
      return outer;
    const auto side = [&](const Sample &sample)
    {
      return by_depth ? sample.depth > seen.depth
                      : dot(sample.color - seen.color, outer.color - inner.color) > 0;
    };
    double a = 0, b = 1;
    for (unsigned int step = 0; step < 20 && side(inner) != side(outer); ++step)
    {
      const Sample middle = look((a + b) / 2 * offset);
      if (mismatch(seen, middle) <= 1)
        return middle;
      const bool beyond = side(middle) == side(outer);
      (beyond ? b : a) = (a + b) / 2;
      (beyond ? outer : inner) = middle;
    }
    return std::nullopt;
  }

  const Solid &solid;
  const Scene &scene;
  unsigned int column, row;
};

std::ostream &operator<<(std::ostream &out, const Sample &sample)
{
  return out << '(' << sample.color.x << ", " << sample.color.y << ", " << sample.color.z
             << ") at depth " << sample.depth;
}

/// Pixels, each with the exact sample at its centre.
using Centres = std::vector<std::pair<unsigned int, Sample>>;

Comparison judge_all(const Picture &picture, const Solid &solid, const Scene &scene,
                     const Centres &centres)
{
  Comparison result;
  std::ostringstream report;
  report.precision(7);
  for (const auto &[pixel, centre] : centres)
  {
    const unsigned int column = pixel % scene.width, row = pixel / scene.width;
    const Judge judge(solid, scene, column, row);
    const Sample &seen = picture.pixels.at(pixel);
    // Searching is slow, and cannot save a picture that has failed already.
    const Sample exact = result.n_wrong < 20 ? judge.best_match(seen, centre) : centre;
    ++result.n_pixels;
    result.n_covered += max_norm(exact.color - scene.background) > 1e-3;
    result.color_error = std::max(result.color_error, max_norm(seen.color - exact.color));
    result.depth_error = std::max(result.depth_error, judge.depth_distance(seen, exact));
    if (judge.mismatch(seen, exact) > 1 && ++result.n_wrong <= 3)
      report << "  column " << column << ", row " << row << " is " << seen << ", not " << exact
             << '\n';
  }
  if (result.n_wrong > 0)
    report << "  " << result.n_wrong << " of " << result.n_pixels << " pixels are wrong, by up to "
           << result.color_error << " (tolerance " << scene.tolerance << ") and "
           << result.depth_error << " in depth\n";
  result.report = report.str();
  return result;
}
} // namespace

Sample exact_pixel(const Solid &solid, const Scene &scene, unsigned int column, unsigned int row)
{
  return Judge(solid, scene, column, row).look({});
}

Picture exact_picture(const Solid &solid, const Scene &scene)
{
  Picture picture{scene.width, scene.height, {}};
  for (unsigned int i = 0; i < scene.width * scene.height; ++i)
    picture.pixels.push_back(exact_pixel(solid, scene, i % scene.width, i / scene.width));
  return picture;
}

Comparison compare(const Picture &picture, const Solid &solid, const Scene &scene,
                   const std::vector<unsigned int> &pixels)
{
  Centres centres;
  for (const unsigned int i : pixels)
    centres.emplace_back(i, exact_pixel(solid, scene, i % scene.width, i / scene.width));
  return judge_all(picture, solid, scene, centres);
}

Comparison compare(const Picture &picture, const Solid &solid, const Scene &scene,
                   const Picture &exact)
{
  Centres centres;
  for (unsigned int i = 0; i < exact.pixels.size(); ++i)
    centres.emplace_back(i, exact.pixels[i]);
  return judge_all(picture, solid, scene, centres);
}
} // namespace reference
