#include "stage.h"

#include "trace/tracer.h"

#include <gtest/gtest.h>

#include <map>

namespace dealii_raycast::testing
{
namespace
{
std::vector<Pixel> render_slowly(const ElementSet &elements, const Scene &scene,
                                 const Backdrop &backdrop)
{
  std::map<std::uint32_t, FragmentRun> rays;
  for (const FragmentRun &run : Tracer(scene).trace(elements, 0, elements.size(), Tasks()).runs)
    for (const Fragment &fragment : run)
      rays[fragment.ray].push_back(fragment);

  const Projection &p = scene.projection;
  const unsigned int s = p.samples;
  std::vector<Pixel> pixels(std::size_t(p.width) * p.height, {{}, 1, float(infinity)});
  for (unsigned int row = 0; row < p.height * s; ++row)
    for (unsigned int column = 0; column < p.width * s; ++column)
    {
      const auto found = rays.find(ray_key(column, row, s));
      const RayResult ray = found == rays.end() ? RayResult() : composite_ray(found->second);
      const Rgb light = backdrop.transparent ? Rgb()
                        : backdrop.skybox    ? backdrop.skybox(normalized(p.direction(column, row)))
                                             : backdrop.color;
      Pixel &pixel = pixels[row / s * p.width + column / s];
      for (unsigned int c = 0; c < 3; ++c)
      {
        pixel.color[c] += float((ray.optics.a[c] * light[c] + ray.optics.b[c]) / (s * s));
        pixel.alpha -= backdrop.transparent ? float(ray.optics.a[c] / (3 * s * s)) : 0;
      }
      pixel.depth = std::min(pixel.depth, float(ray.depth));
    }
  return pixels;
}

bool agree(const Pixel &a, const Pixel &b)
{
  const auto close = [](float x, float y) { return x == y || std::abs(x - y) <= 1e-4; };
  return std::equal(a.color.begin(), a.color.end(), b.color.begin(), close) &&
         close(a.alpha, b.alpha) && close(a.depth, b.depth);
}
} // namespace

Stage::Stage(const Recipe &recipe, std::vector<Scene> views)
    : mesh(recipe, MPI_COMM_WORLD), scenes(std::move(views)),
      backdrops(scenes.size(), {{0.2, 0.3, 0.1}, false, {}}), recipe(recipe)
{
}

PipelineResult Stage::render(const PipelineSettings &settings)
{
  return run_pipeline(team, mesh, scenes, backdrops, settings, *tasks, limits);
}

RenderStatistics Stage::expect_right(const PipelineSettings &settings)
{
  SCOPED_TRACE("repartition " + std::to_string(int(settings.repartition)) + ", cycles " +
               std::to_string(settings.n_coarsening_cycles.value_or(0)) + ", writers " +
               std::to_string(settings.n_writers.value_or(0)));
  for (std::size_t view = expected.size(); view < scenes.size(); ++view)
  {
    std::string bytes;
    if (team.rank() == 0)
    {
      const std::vector<Pixel> pixels = render_slowly(
          FormulaMesh(recipe, MPI_COMM_SELF).extract_all(), scenes[view], backdrops[view]);
      bytes.assign(reinterpret_cast<const char *>(pixels.data()), pixels.size() * sizeof(Pixel));
    }
    team.broadcast(bytes);
    std::memcpy(expected.emplace_back(bytes.size() / sizeof(Pixel)).data(), bytes.data(),
                bytes.size());
  }

  const PipelineResult frame = render(settings);
  EXPECT_FALSE(mesh.holds_boxes());
  for (std::size_t view = 0; view < scenes.size(); ++view)
  {
    std::vector<std::uint64_t> n_owners(expected[view].size());
    std::size_t n_wrong = 0;
    for_each_pixel(frame.images[view],
                   [&](int x, int y, const Pixel &pixel)
                   {
                     const std::size_t i = std::size_t(y) * scenes[view].projection.width + x;
                     ++n_owners.at(i);
                     n_wrong += agree(pixel, expected[view][i]) ? 0 : 1;
                   });
    team.sum(Span<std::uint64_t>(n_owners));
    EXPECT_EQ(n_wrong, 0U) << "view " << view;
    EXPECT_EQ(std::size_t(std::count(n_owners.begin(), n_owners.end(), 1U)), n_owners.size());
  }
  return frame.statistics;
}

void for_each_pixel(const DistributedImage &image,
                    const std::function<void(int, int, const Pixel &)> &visit)
{
  for (const ImageTile &tile : image.tiles)
  {
    ASSERT_EQ(std::int64_t(tile.pixels.size()), tile.rect.area());
    const Pixel *pixel = tile.pixels.data();
    for (int y = tile.rect.y0; y < tile.rect.y1; ++y)
      for (int x = tile.rect.x0; x < tile.rect.x1; ++x)
        visit(x, y, *pixel++);
  }
}

SceneVolume cell_data_volume()
{
  SceneVolume volume;
  volume.medium.emplace();
  volume.medium->cell_data = 0;
  volume.medium->evaluate = [](const SampleBatch &batch, Span<Rgb> absorption, Span<Rgb> emission)
  {
    double sum = 0;
    for (const double number : batch.cell_data)
      sum += number;
    std::fill(absorption.begin(), absorption.end(), Rgb{sum, 0.5 * sum, 0.1});
    std::fill(emission.begin(), emission.end(), Rgb{0.3, 0.2 * sum, 0.1 * sum});
  };
  return volume;
}
} // namespace dealii_raycast::testing
