#include "output/annotations.h"
#include "sample.h"

#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
std::unique_ptr<Sample> with_xyz(std::unique_ptr<Sample> sample, const Position &scale = {1, 1, 1})
{
  sample->add("u", [=](const Position &p)
              { return p[0] / scale[0] + 0.5 * p[1] / scale[1] + p[2] / scale[2]; });
  return sample;
}

TEST(AxisScale, AThinDomainLooksLikeAThickOneAndKeepsItsCoordinates)
{
  const Position thin(2, 1, 0.02);
  const auto squeezed = [&](const Position &p)
  { return Position(thin[0] * p[0], p[1], thin[2] * p[2]); };
  const auto view_in = [](const Position &unit)
  {
    RenderView view;
    view.width = view.height = 40;
    Volume volume;
    volume.lit = true;
    view.layers = {volume, Isosurface("u", {-0.7}),
                   Slice("u", {0, 0, -0.5 * unit[2]}, Position(1 / unit[0], 0, 3 / unit[2]))};
    view.add(Clip::plane({0.3 * unit[0], 0, 0}, Position(2 / unit[0], 1, 1 / unit[2])));
    view.axis_scale = {1 / unit[0], 1, 1 / unit[2]};
    return view;
  };
  const RenderedImage thick = with_xyz(make_cube())->draw(view_in({1, 1, 1}));
  EXPECT_GT(thick.color(20, 20).g, 0.1);
  EXPECT_LT(distance(with_xyz(make_cube({2, 1, squeezed}), thin)->draw(view_in(thin)), thick),
            4e-3);
}

TEST(AxisScale, MediaGetTheMeshsOwnPointsAndGradients)
{
  const auto sample = with_xyz(make_cube());
  BoundarySurface boundary;
  boundary.lit = false;
  boundary.material = SurfaceMaterial(
      [](const OpticalSamples &samples, std::vector<Color> &, std::vector<Color> &colors)
      {
        for (std::size_t i = 0; i < colors.size(); ++i)
          colors[i] = {samples.points[i][0] + 0.5, samples.points[i][2],
                       samples.gradients[0][i][1]};
      },
      {{"u"}, true, ""});
  RenderView view = top_view();
  view.add(boundary);
  view.axis_scale = {2, 4, 3};
  const RenderedImage image = sample->draw(view);
  EXPECT_LT(distance(image, [](auto &p) { return Color{p[0] / 2 + 0.5, 1, 0.5}; }), 1e-5);
  EXPECT_NEAR(image.depth(3, 3), 2, 1e-5);

  view.axis_scale[1] = 0;
  EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"axis scale"}));
}

TEST(Axes, TheBoxLiesBehindTheData)
{
  if (!detail::can_annotate())
    GTEST_SKIP() << "There is no FreeType.";
  const auto sample = with_xyz(make_cube());
  RenderView view;
  view.width = view.height = 300;
  view.camera = Camera::perspective({6, 4, 3}, origin, z_axis, 35);
  for (const Background &background :
       {Background(), Background::transparent(), Background::checkerboard()})
  {
    // Where the data let the share A through, the lines add A times what they add without data.
    view.background = background;
    std::vector<RenderedImage> images;
    for (const double extinction : {0., 0.5})
      for (const bool show_axes : {false, true})
      {
        view.layers = {
            Volume("u", TransferFunction({{0, grey(0), extinction}, {1, grey(0), extinction}}))};
        view.show_axes = show_axes;
        images.push_back(sample->draw(view));
      }
    view.background = grey(1);
    view.show_axes = false;
    const RenderedImage through = sample->draw(view);

    unsigned int n_on_lines = 0;
    double error = 0;
    for (std::size_t i = 0; i < through.rgba.size(); i += 4)
    {
      const double added = images[1].rgba[i] - images[0].rgba[i];
      n_on_lines += added > 0.02 && through.rgba[i] < 0.8 ? 1 : 0;
      error = std::max(error,
                       std::abs(images[3].rgba[i] - images[2].rgba[i] - through.rgba[i] * added));
    }
    EXPECT_GT(n_on_lines, 500U);
    EXPECT_LT(error, 1e-5);
  }
}

TEST(Axes, NumbersCoverNoData)
{
  if (!detail::can_annotate())
    GTEST_SKIP() << "There is no FreeType.";
  for (const auto make : {make_square, make_cube})
  {
    const auto sample = with_xyz(make({}));
    RenderView view;
    view.width = 400;
    view.height = 300;
    view.show_axes = true;
    view.add(make == make_cube ? RenderView::Layer(plain(BoundarySurface(), {1, 0, 0}))
                               : plain(Surface(), {1, 0, 0}));
    const RenderedImage image = sample->draw(view);
    sample->out().write_ppm("axes.ppm");
    const std::string file = read_bytes("axes.ppm");
    const std::string pixels = file.substr(file.size() - 3 * image.depths.size());

    const auto is_data = [&](int x, int y) { return std::isfinite(image.depth(x, y)); };
    unsigned int n_outside = 0, n_inside = 0;
    for (int y = 2; y < 298; ++y)
      for (int x = 2; x < 398; ++x)
        if (pixels[3 * (400 * y + x) + 1] != 0)
        {
          n_inside +=
              is_data(x - 2, y) && is_data(x + 2, y) && is_data(x, y - 2) && is_data(x, y + 2) ? 1
                                                                                               : 0;
          n_outside +=
              !is_data(x - 2, y) && !is_data(x + 2, y) && !is_data(x, y - 2) && !is_data(x, y + 2)
                  ? 1
                  : 0;
        }
    EXPECT_EQ(n_inside, 0U);
    EXPECT_GT(n_outside, 300U);
  }
}
} // namespace
} // namespace dealii_raycast::testing
