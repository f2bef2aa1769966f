#include "sample.h"

#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
/// Expects that a view is refused after @p spoil, and leaves no picture.
void expect_refusal(Sample &sample, const std::function<void(RenderView &)> &spoil,
                    const std::vector<std::string> &words)
{
  RenderView view = top_view();
  spoil(view);
  EXPECT_TRUE(refuses([&] { sample.draw(view); }, words));
  EXPECT_EQ(sample.out().n_images(), 0U);
}

TEST(Errors, AnUnknownFieldListsTheKnownOnes)
{
  const auto sample = make_ramp();
  sample->add("p", [](const Position &) { return 0; });
  sample->out().add_view(top_view());
  RenderView view = top_view();
  view.add(Volume("temprature"));
  sample->out().add_view(view);
  EXPECT_TRUE(
      refuses([&] { sample->render(); },
              {"View 1 draws the field \"temprature\", but the attached fields are: u, p."}));

  sample->out().get_view(1).layers = {Volume("p")};
  sample->render();
  EXPECT_EQ(sample->out().n_images(), 2U);
}

TEST(Errors, EveryPlaceForANameIsChecked)
{
  const auto sample = make_ramp();
  const auto nothing = [](const OpticalSamples &, std::vector<Color> &, std::vector<Color> &) {};
  BoundarySurface contours;
  contours.contour_lines = ContourLines{"q"};
  for (const RenderView::Layer &layer : std::vector<RenderView::Layer>{
           Isosurface("q"), Slice("q", origin, z_axis), BoundarySurface("q"), CutFace("q"),
           contours, Volume(OpticalMedium::from_segments(nothing, {{"q"}})),
           Volume(OpticalMedium::from_segments(nothing, {{}, false, "q"}))})
    expect_refusal(*sample, [&](RenderView &v) { v.add(layer); }, {"View 0", "\"q\""});
  expect_refusal(*sample, [](RenderView &v) { v.add(ColorBar{"q"}); }, {"View 0", "\"q\""});
  expect_refusal(*sample, [](RenderView &v) { v.displacement = {"q"}; }, {"\"q\""});
  expect_refusal(*sample, [](RenderView &v) { v.displacement = {"u"}; }, {"not a vector"});
  EXPECT_TRUE(still_works(*sample));

  expect_refusal(*make_cube(), [](RenderView &v) { v.add(Volume()); }, {"add_data_vector"});
}

TEST(Errors, AVectorOfTheWrongSize)
{
  const auto sample = make_ramp();
  EXPECT_TRUE(refuses([&] { sample->add_vector_of_wrong_size(); }, {"126", "125"}));
  EXPECT_TRUE(still_works(*sample));
}

TEST(Errors, DegenerateCamerasAndClips)
{
  EXPECT_TRUE(refuses([] { Camera::perspective(x_axis, x_axis, z_axis, 30); }, {"focal point"}));
  EXPECT_TRUE(refuses([] { Camera::perspective(z_axis, origin, z_axis, 30); }, {"parallel"}));
  EXPECT_TRUE(refuses([] { Camera::perspective(x_axis, origin, origin, 30); }, {"up", "zero"}));
  EXPECT_TRUE(refuses([] { Camera::perspective({NAN, 0, 0}, origin, z_axis, 30); }, {"finite"}));
  for (const double angle : {0., 180., -3., double(NAN)})
    EXPECT_TRUE(refuses([&] { Camera::perspective(x_axis, origin, z_axis, angle); }, {"angle"}));
  EXPECT_TRUE(refuses([] { Camera::orthographic(x_axis, origin, z_axis, 0); }, {"height"}));
  EXPECT_TRUE(refuses([] { Camera::fit(origin); }, {"direction"}));
  EXPECT_TRUE(refuses([] { Camera::fit(x_axis, x_axis); }, {"parallel"}));
  EXPECT_TRUE(refuses([] { (void)Camera::fit().zoom(0); }, {"zoom"}));
  EXPECT_TRUE(refuses([] { Camera::fit().get_position(); }, {"get_camera()"}));
  EXPECT_TRUE(refuses([] { Clip::plane(origin, origin); }, {"normal"}));
  EXPECT_TRUE(refuses([] { Clip::box(origin, {1, 1, 0}); }, {"same z"}));
  EXPECT_TRUE(refuses([] { Clip::wedge(origin, z_axis, z_axis, 90); }, {"axis"}));
  EXPECT_TRUE(refuses([] { Clip::wedge(origin, z_axis, x_axis, 360); }, {"angle"}));
}

TEST(Errors, BadColours)
{
  using Knots = std::vector<TransferFunction::Knot>;
  EXPECT_TRUE(refuses([] { (void)TransferFunction(Knots()); }, {"no knots"}));
  EXPECT_TRUE(refuses([] { TransferFunction(Knots{{1, {}, 0}, {0, {}, 0}}); }, {"Sort"}));
  EXPECT_TRUE(refuses([] { TransferFunction(Knots{{0, {}, -1}}); }, {"extinction"}));
  EXPECT_TRUE(refuses([] { TransferFunction(Knots{{NAN, {}, 1}}); }, {"finite"}));
  EXPECT_TRUE(refuses([] { (void)TransferFunction(Knots(65537)); }, {"65536"}));
  EXPECT_TRUE(refuses([] { ColorMap({{0, {}}, {2, {}}}); }, {"outside 0 to 1"}));
  EXPECT_TRUE(refuses([] { ColorRange::fixed(1, 0); }, {"lower end first"}));
  EXPECT_TRUE(refuses([] { ColorMap::load("absent.json"); }, {"absent.json"}));
  EXPECT_TRUE(refuses([] { OpticalMedium::from_segments({}); }, {"empty function"}));
  EXPECT_TRUE(refuses([] { Background::skybox({}); }, {"empty function"}));
}

TEST(Errors, APictureBeforeRender)
{
  const auto sample = make_ramp();
  const RaycastOutBase &out = sample->out();
  EXPECT_TRUE(refuses([&] { out.write_ppm("early.ppm"); }, {"write_ppm", "render()"}));
  EXPECT_TRUE(refuses([&] { out.write_png("early.png"); }, {"write_png", "render()"}));
  EXPECT_TRUE(refuses([&] { out.write_pfm("early.pfm"); }, {"write_pfm", "render()"}));
  EXPECT_TRUE(refuses([&] { out.get_image(); }, {"render()"}));
  EXPECT_TRUE(refuses([&] { out.get_statistics(); }, {"render()"}));
  EXPECT_TRUE(still_works(*sample));
  EXPECT_TRUE(refuses([&] { out.write_ppm("late.ppm", 1); }, {"view 1"}));
  EXPECT_TRUE(refuses([&] { out.get_image(0, last_rank() + 1); }, {"rank"}));
  EXPECT_TRUE(refuses([&] { sample->out().get_view(1); }, {"add_view"}));
}

TEST(Errors, LayersThatDoNotFitTheDimension)
{
  const auto cube = make_ramp();
  expect_refusal(*cube, [](RenderView &v) { v.add(Surface("u")); }, {"layer 0", "two-dim"});
  expect_refusal(*cube, [](RenderView &v) { v.height_field = HeightField(); }, {"two-dim"});

  const auto square = make_square();
  square->add("u", [](const Position &p) { return p[0]; });
  for (const RenderView::Layer &layer : std::vector<RenderView::Layer>{
           Isosurface("u"), Slice("u", origin, z_axis), BoundarySurface(), CutFace()})
    expect_refusal(*square,
                   [&](RenderView &v) {
                     v.layers = {Surface(), layer};
                   },
                   {"View 0, layer 1", "three-dim"});
}

TEST(Errors, NumbersPastTheLimits)
{
  const auto sample = make_ramp();
  const auto expect = [&](const std::function<void(RenderView &)> &spoil, const std::string &word) {
    expect_refusal(*sample, spoil, {"View 0", word});
  };
  expect([](RenderView &v) { v.width = 0; }, "width");
  expect([](RenderView &v) { v.height = 32769; }, "32768");
  expect([](RenderView &v) { v.rays_per_pixel_side = 9; }, "rays per pixel side");
  expect([](RenderView &v) { v.width = 16385, v.rays_per_pixel_side = 3; }, "at most 2 rays");
  expect([](RenderView &v) { v.tolerance = 9e-6; }, "tolerance");
  expect([](RenderView &v) { v.tolerance = NAN; }, "tolerance");
  expect([](RenderView &v) { v.c_rk = 0; }, "c_rk");
  expect([](RenderView &v) { v.layers.resize(65); }, "65 layers");
  expect([](RenderView &v) { v.clips.resize(65, Clip::plane(origin, z_axis)); }, "65 clips");
  expect([](RenderView &v) { v.color_bars.resize(9); }, "9 colour bars");
  expect([](RenderView &v) { v.add(Isosurface("u", std::vector<double>(4097))); }, "4096");
  expect([](RenderView &v) { v.add(Isosurface("u", {NAN})); }, "isovalue");
  expect([](RenderView &v) { v.add(Slice("u", origin, origin)); }, "normal");
  expect([](RenderView &v) { v.camera->far_distance = 0; }, "far");
  expect([](RenderView &v) { v.background = Color{NAN, 0, 0}; }, "background");
  expect([](RenderView &v) { v.text_scale = 0; }, "text scale");
  expect([](RenderView &v) { v.title.resize(4097, 'a'); }, "4097 bytes in the title");
  expect(
      [](RenderView &v) {
        v.add(ColorBar{"u", {}, false, {}, 300});
      },
      "bar 0: The length is 300");
  expect([](RenderView &v) { v.add(ColorBar{"u", {}, false, {{0.5, -1}}}); }, "position is -1");
  expect([](RenderView &v) { v.lighting.shininess = 0; }, "shininess");
  expect([](RenderView &v) { v.lighting.direction = origin; }, "direction of the light");
  expect([](RenderView &v) { v.integrator = RenderView::Integrator(7); }, "integrator");

  RenderView huge;
  huge.width = huge.height = 32768;
  sample->out().clear_views();
  while (sample->out().n_views() < 1024)
    sample->out().add_view(huge);
  EXPECT_TRUE(refuses([&] { sample->render(); }, {"GB"}));
  sample->out().add_view(huge);
  EXPECT_TRUE(refuses([&] { sample->render(); }, {"1025 views"}));

  PipelineSettings pipeline;
  pipeline.n_writers = 0;
  sample->out().set_pipeline(pipeline);
  EXPECT_TRUE(refuses([&] { sample->draw(top_view()); }, {"n_writers"}));
  sample->out().set_pipeline({});
  EXPECT_TRUE(still_works(*sample));
}

TEST(Errors, TheLargestSideWorks)
{
  RenderView view = top_view();
  view.width = 32768;
  view.height = 1;
  view.rays_per_pixel_side = 2;
  view.camera = Camera::orthographic({0, 0, 5}, origin, Position(0, 1, 0), 2. / 32768);
  view.add(Slice("u", origin, z_axis, TransferFunction({{-1, {}, 0}, {1, {1, 1, 1}, 0}})));
  const RenderedImage image = make_ramp()->draw(view);
  for (const unsigned int column : {0, 16384, 30000, 32767})
    EXPECT_NEAR(image.color(column, 0).g, (column + 0.5) / 32768, view.tolerance);
}
} // namespace
} // namespace dealii_raycast::testing
