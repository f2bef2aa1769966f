// What views mean, and what they choose when they are not told.

#include "output/annotations.h"
#include "sample.h"

#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
const Color black{0, 0, 0}, white{1, 1, 1}, red{1, 0, 0};

double x_of(const Position &p)
{
  return p[0];
}

RenderView small_view(unsigned int width = 80, unsigned int height = 60)
{
  RenderView view;
  view.width = width;
  view.height = height;
  view.background = Background::transparent();
  return view;
}

/// The pixels that show anything: how many, and the first and last column and row.
struct Coverage
{
  explicit Coverage(const RenderedImage &image) : left(image.width), top(image.height)
  {
    for (unsigned int row = 0; row < image.height; ++row)
      for (unsigned int column = 0; column < image.width; ++column)
        if (image.alpha(column, row) > 0)
        {
          mean_alpha += (image.alpha(column, row) - mean_alpha) / ++n;
          left = std::min(left, column);
          right = std::max(right, column);
          top = std::min(top, row);
          bottom = std::max(bottom, row);
        }
    inside = left > 0 && top > 0 && right + 1 < image.width && bottom + 1 < image.height;
    fill = n == 0 ? 0
                  : std::max((right - left + 1.) / image.width, (bottom - top + 1.) / image.height);
  }

  unsigned int n = 0, left, top, right = 0, bottom = 0;
  bool inside = false;
  double fill = 0, mean_alpha = 0;
};

TEST(Cameras, RightIsDirectionCrossUpAndTheAngleIsVertical)
{
  RenderView view = top_view();
  view.width = 32;
  view.camera = Camera::perspective({0, 0, 1}, origin, y_axis, 90);
  view.add(Slice("w", origin, z_axis, ramp(ColorRange::fixed(-3, 3))));
  const auto sample = make_cube();
  sample->add("w", [](const Position &p) { return p[0] + 2 * p[1]; });
  const RenderedImage image = sample->draw(view);
  for (const unsigned int i : {1, 6, 14})
    EXPECT_NEAR(image.color(8 + i, 3).r, (3 + under(i, 3)[0] + 2 * under(i, 3)[1]) / 6, 2e-3);
  EXPECT_NEAR(image.depth(10, 3), 1, 1e-5);
}

TEST(Cameras, ZoomAndOrbit)
{
  const Camera camera = Camera::perspective({3, 1, 1}, {1, 1, 1}, z_axis, 90);
  EXPECT_NEAR(camera.zoom(std::sqrt(3.)).get_opening(), 60, 1e-12);
  EXPECT_LT(camera.orbit(90).get_position().distance({1, 3, 1}), 1e-12);
  EXPECT_LT(camera.orbit(0, 90).get_position().distance({1, 1, 3}), 1e-12);
  EXPECT_LT((camera.orbit(0, 90).get_up() + x_axis).norm(), 1e-12);
  EXPECT_LT(camera.orbit(0, 30).orbit(90).get_position().distance({1, 1 + std::sqrt(3.), 2}),
            1e-12);
  EXPECT_EQ(Camera::orthographic(x_axis, origin, z_axis, 3).zoom(2).get_opening(), 1.5);
}

TEST(Cameras, NearAndFarBoundTheVolume)
{
  const auto sample = make_ramp();
  RenderView view = top_view();
  view.add(Volume("u", TransferFunction({{0, white, 1}, {1, white, 1}})));
  const auto length_is = [&](double length)
  {
    return distance(sample->draw(view), [&](auto &) { return grey(1 - std::exp(-length)); }) < 2e-3;
  };
  view.camera->near_distance = 4.3;
  view.camera->far_distance = 5.2;
  EXPECT_TRUE(length_is(0.9));
  view.camera = Camera::orthographic({0, 0, 0.25}, origin, y_axis, 2);
  EXPECT_TRUE(length_is(1.25));
}

TEST(Defaults, TheMeshFillsTheFrameWhereverItIs)
{
  const std::vector<std::function<Position(const Position &)>> moves = {
      {},
      [](const Position &p) { return 1e-9 * p; },
      [](const Position &p) { return 6.4e6 * p; },
      [](const Position &p) { return p + Position(2e6, -1e6, 0); },
      [](const Position &p) { return Position(10 * p[0], p[1], p[2]); },
      [](const Position &p) { return Position(p[0], p[1], 0.01 * p[2]); }};
  for (const auto &move : moves)
    for (const auto &[width, height] : {std::pair(80, 60), std::pair(40, 90)})
    {
      const auto sample = make_cube({3, 1, move});
      sample->add("u", x_of);
      const RenderedImage image = sample->draw(small_view(width, height));
      const Coverage coverage(image);
      EXPECT_TRUE(coverage.inside);
      EXPECT_GT(coverage.fill, 0.82);

      // The volume shows, and so does what lies behind its front.
      EXPECT_GT(coverage.mean_alpha, 0.3);
      EXPECT_LT(coverage.mean_alpha, 0.85);
    }
}

TEST(Defaults, AVolumeIsThinnestNearZero)
{
  const auto alphas = [](double shift)
  {
    const auto sample = make_cube();
    sample->add("u", [&](const Position &p) { return p[0] + shift; });
    RenderView view = top_view();
    view.background = Background::transparent();
    const RenderedImage image = sample->draw(view);
    return std::array<double, 3>{image.alpha(0, 3), image.alpha(8, 3), image.alpha(15, 3)};
  };
  const auto positive = alphas(5), negative = alphas(-5), both = alphas(0);
  EXPECT_LT(positive[0], positive[1]);
  EXPECT_LT(positive[1], positive[2]);
  EXPECT_NEAR(negative[0], positive[2], 4e-3);
  EXPECT_NEAR(negative[2], positive[0], 4e-3);
  EXPECT_NEAR(both[0], both[2], 4e-3);
  EXPECT_LT(both[1], both[0] / 2);
}

TEST(Defaults, DoNotDependOnThePartition)
{
  const auto picture = [](MPI_Comm communicator)
  {
    const auto sample = make_cube(
        {3, 1, [](const Position &p) { return Position(p[0] + p[1] * p[2] / 3, p[1], p[2]); },
         communicator});
    sample->add("u", [](const Position &p) { return p[0] * p[1] + p[2]; });
    const RenderedImage image = sample->draw(small_view());
    return std::pair(image, sample->out().get_camera().get_position());
  };
  const auto shared = picture(MPI_COMM_WORLD), alone = picture(MPI_COMM_SELF);
  EXPECT_EQ(shared.second.distance(alone.second), 0);
  EXPECT_LT(distance(shared.first, alone.first), 1e-4);
}

TEST(Defaults, NeverEdgeOn)
{
  // A plane that holds the direction from which a cube is seen.
  const auto cube = make_ramp();
  cube->draw(small_view());
  const Camera usual = cube->out().get_camera();
  dealii::Tensor<1, 3> along = usual.get_position() - usual.get_focal_point();
  along /= along.norm();
  const dealii::Tensor<1, 3> across = cross_product_3d(along, z_axis);

  for (const unsigned int n_refinements : {0, 4})
  {
    const auto sheet = make_sheet({n_refinements, 1, [&](const Position &p) {
                                     return Position(p[0] * along + p[1] * across);
                                   }});
    EXPECT_GT(Coverage(sheet->draw(small_view())).n, n_refinements == 0 ? 150U : 800U);
  }

  RenderView view = small_view();
  view.add(Slice("u", origin, across));
  EXPECT_GT(Coverage(cube->draw(view)).n, 600U);
}

TEST(Defaults, AFlatMeshIsSeenFromAboveInTrueColours)
{
  for (const auto make : {make_square, make_sheet})
  {
    const auto sample = make({});
    sample->add("u", [](const Position &p) { return p[0] + 2 * p[1]; });
    const RenderedImage image = sample->draw(small_view(50, 50));
    const Camera camera = sample->out().get_camera();
    ASSERT_TRUE(camera.is_orthographic());
    EXPECT_TRUE(Coverage(image).inside);
    EXPECT_GT(Coverage(image).fill, 0.85);
    for (const auto &[column, row] : {std::pair(5, 8), std::pair(40, 20), std::pair(25, 44)})
    {
      const double pixel = camera.get_opening() / 50;
      const double u = (column - 24.5) * pixel + 2 * (24.5 - row) * pixel;
      EXPECT_LT(distance(image.color(column, row), ColorMap::viridis()((u + 3) / 6)), 2e-3);
    }
  }
}

TEST(Defaults, TheDefaultViewLeavesRoomForItsColourBar)
{
  if (!detail::can_annotate())
    GTEST_SKIP() << "There is no FreeType.";
  const auto sample =
      make_square({2, 1, [](const Position &p) { return Position(2 * p[0], p[1], 0); }});
  sample->add("u", x_of);
  sample->render();
  sample->out().write_ppm("default.ppm");
  const RenderedImage image = sample->image();
  const std::string file = read_bytes("default.ppm");
  const std::size_t header = file.size() - 3 * image.depths.size();

  // The frame of the axes lies on the mesh's outermost pixels.
  const auto is_inner = [&](std::size_t i)
  {
    const std::size_t diagonal = image.width + 1;
    return std::isfinite(image.depths[i]) && std::isfinite(image.depths.at(i - diagonal)) &&
           std::isfinite(image.depths.at(i + diagonal));
  };
  unsigned int n_annotated = 0, n_covered = 0;
  for (std::size_t i = 0; i < image.depths.size(); ++i)
    if (std::abs(static_cast<unsigned char>(file[header + 3 * i + 1]) -
                 255 * image.rgba[4 * i + 1]) > 1)
      ++(is_inner(i) ? n_covered : n_annotated);
  EXPECT_GT(n_annotated, 3000U);
  EXPECT_EQ(n_covered, 0U);
}

TEST(Defaults, FittedCamerasZoomAndOrbit)
{
  const auto sample =
      make_cube({2, 1, [](const Position &p) { return Position(3 * p[0], p[1], p[2]); }});
  RenderView view = small_view();
  for (const double azimuth : {0., 45., 90., 200.})
  {
    view.camera = Camera::fit(x_axis).orbit(azimuth);
    EXPECT_TRUE(Coverage(sample->draw(view)).inside);
    const Position eye = sample->out().get_camera().get_position();
    EXPECT_NEAR(std::remainder(std::atan2(eye[1], eye[0]) * 180 / M_PI - azimuth, 360), 0, 1e-9);
  }
  view.camera = Camera::fit_orthographic(y_axis);
  const double whole = Coverage(sample->draw(view)).fill;
  view.camera = view.camera->zoom(0.5);
  EXPECT_NEAR(Coverage(sample->draw(view)).fill, whole / 2, 0.03);

  // From a corner, the centre of the outline is not that of the mesh, where these clips leave a
  // bit.
  view.add(Clip::outside_box({-0.02, -0.02, -0.02}, {0.02, 0.02, 0.02}));
  view.camera = Camera::fit(Position(1, 0.6, 0.3)).zoom(20);
  const Coverage center(sample->draw(view));
  EXPECT_NEAR((center.left + center.right) / 2., 39.5, 2);
  EXPECT_NEAR((center.top + center.bottom) / 2., 29.5, 2);
}

/// Whether a slice of @p field in @p range has the grey levels @p expected.
bool shows(const ScalarField &field, const ColorRange &range, const ScalarField &expected)
{
  const auto sample = make_cube();
  sample->add("u", field);
  RenderView view = top_view();
  view.add(Slice("u", {0, 0, 0.1}, z_axis, ramp(range)));
  return distance(sample->draw(view), [&](const Position &p)
                  { return grey(std::clamp(expected(p), 0., 1.)); }) < view.tolerance;
}

TEST(Ranges, EachKindSpreadsTheMapAsItSays)
{
  const auto u = [](const Position &p) { return 2 + p[0]; };
  EXPECT_TRUE(shows(u, {}, [](auto &p) { return (p[0] + 1) / 2; }));
  EXPECT_TRUE(shows(u, ColorRange::fixed(2, 2.5), [](auto &p) { return 2 * p[0]; }));
  EXPECT_TRUE(shows(u, {{}, -1, {}}, [](auto &p) { return (p[0] + 3) / 4; }));
  EXPECT_TRUE(shows(u, ColorRange::symmetric(), [](auto &p) { return (p[0] + 5) / 6; }));
  EXPECT_TRUE(shows(u, ColorRange::symmetric(4), [](auto &p) { return (p[0] + 6) / 8; }));
  EXPECT_TRUE(shows(u, ColorRange::logarithmic(),
                    [](auto &p) { return std::log(2 + p[0]) / std::log(3); }));
  EXPECT_TRUE(
      shows([](auto &p) { return 1e5 + p[0]; }, {}, [](auto &p) { return (p[0] + 1) / 2; }));
}

TEST(Ranges, AConstantFieldIsInTheMiddle)
{
  for (const double value : {0., -7., 1e-30, 1e30})
    for (const ColorRange &range : {ColorRange(), ColorRange::logarithmic()})
      EXPECT_TRUE(shows([&](auto &) { return value; }, range, [](auto &) { return 0.5; })) << value;

  const auto sample = make_cube({2, 3});
  sample->add("u", [](const Position &) { return 0.1; });
  const double alpha = sample->draw(small_view()).alpha(40, 30);
  EXPECT_GT(alpha, 0.5);
  EXPECT_LT(alpha, 0.99);
}

TEST(Ranges, ALogarithmicOneStartsAtTheLeastPositiveValue)
{
  const auto from_half = [](const Position &p) { return p[0] > 0 ? 1 + std::log2(p[0]) : 0; };
  EXPECT_TRUE(shows(x_of, ColorRange::logarithmic(), from_half));
  EXPECT_TRUE(shows(x_of, ColorRange::logarithmic(0, 1), from_half));
  EXPECT_TRUE(shows([](auto &p) { return p[0] - 1; }, ColorRange::logarithmic(),
                    [](auto &p) { return (p[0] + 1) / 2; }));
}

TEST(Ranges, AreComputedOnlyWhenNeeded)
{
  // No cell is in view, so only a range can ask for the field's values.
  const auto sample = make_cube();
  unsigned int n_calls = 0;
  sample->add_computed("u", [&] { return ++n_calls; });
  RenderView view = top_view();
  view.camera = Camera::perspective({0, 0, 5}, {0, 0, 9}, y_axis, 40);
  view.layers = {Volume("u", ramp(ColorRange::fixed(0, 1)))};
  sample->draw(view);
  EXPECT_EQ(n_calls, 0U);
  view.layers = {Volume("u")};
  sample->draw(view);
  EXPECT_GT(n_calls, 0U);
}

TEST(Layers, ClipsRemoveWhatTheyName)
{
  const auto sample = make_ramp();
  const auto removes = [&](const Clip &clip, const std::function<bool(double, double)> &is_gone)
  {
    Slice slice("", {0, 0, 0.1}, z_axis);
    slice.color = white;
    RenderView view = top_view();
    view.add(slice);
    view.add(clip);
    return distance(sample->draw(view),
                    [&](auto &p) { return is_gone(p[0], p[1]) ? black : white; }) < 1e-6;
  };
  const auto in_box = [](double x, double y) { return x > 0 && x < 0.5 && y > -0.5; };
  EXPECT_TRUE(
      removes(Clip::plane({0.25, 0, 0}, x_axis), [](double x, double) { return x > 0.25; }));
  EXPECT_TRUE(removes(Clip::box({0.5, -0.5, 1}, {0, 2, -1}), in_box));
  EXPECT_TRUE(removes(Clip::outside_box({0, -0.5, -1}, {0.5, 2, 1}), std::not_fn(in_box)));
  for (const double degrees : {70., 180., 290.})
    EXPECT_TRUE(removes(Clip::wedge(origin, z_axis, y_axis, degrees), [&](double x, double y)
                        { return std::atan2(x, -y) * 180 / M_PI + 180 < degrees; }))
        << degrees;
}

TEST(Layers, CutsLookLikeTheBoundaryUnlessTheyHaveAStyle)
{
  const auto sample = make_ramp();
  BoundarySurface boundary("u", ramp({}));
  boundary.lit = false;
  RenderView view = top_view();
  view.add(boundary);
  view.add(Clip::plane({0, 0, 0.3}, z_axis));
  const RenderedImage image = sample->draw(view);
  EXPECT_LT(distance(image, [](auto &p) { return grey((p[0] + 1) / 2); }), view.tolerance);
  EXPECT_NEAR(image.depth(3, 5), 4.7, 1e-5);

  CutFace cut;
  cut.color = red;
  cut.lit = false;
  view.add(cut);
  EXPECT_LT(distance(sample->draw(view), [](auto &) { return red; }), 1e-6);
}

TEST(Layers, AnIsosurfaceIsOpaqueLitAndInTheMiddle)
{
  const auto sample = make_cube();
  sample->add("u", [](const Position &p) { return p[2] + p[2] * p[2] / 2; });
  RenderView view = top_view();
  view.background = red;
  view.lighting = {z_axis, 0.1, 0.2, 0.3, 0, 10};
  view.add(Isosurface());

  // Between the nodes at z = 0 and 0.5, the field rises from 0 to 0.625. Its range is -0.5 to 1.5.
  const RenderedImage image = sample->draw(view);
  EXPECT_NEAR(image.depth(3, 5), 5 - 0.4, 1e-4);
  EXPECT_LT(distance(image, [](auto &) { return grey(0.8 * 0.6); }), view.tolerance);
}

TEST(Layers, HeightAndDisplacementMoveTheMesh)
{
  const auto square = make_square();
  square->add("u", [](const Position &p) { return 10 * p[0]; });
  RenderView view = top_view();
  view.height_field = HeightField();
  EXPECT_NEAR(square->draw(view).depth(13, 2), 5 - under(13, 2)[0] / 3, 1e-4);
  view.height_field->scale = -0.2;
  EXPECT_NEAR(square->draw(view).depth(13, 2), 5 + 2 * under(13, 2)[0], 1e-4);

  view = small_view();
  view.height_field = HeightField();
  EXPECT_TRUE(Coverage(square->draw(view)).inside);
  EXPECT_FALSE(square->out().get_camera().is_orthographic());

  const auto cube = make_ramp();
  cube->add_vector("d", {0.25, 0, 0.5});
  view = top_view();
  view.add(BoundarySurface());
  for (const DisplacementField &displacement :
       {DisplacementField{"d", 2}, DisplacementField{"", 2, {"d[0]", "d[1]", "d[2]"}}})
  {
    view.displacement = displacement;
    const RenderedImage image = cube->draw(view);
    EXPECT_TRUE(std::isinf(image.depth(3, 5)));
    EXPECT_NEAR(image.depth(4, 5), 3, 1e-4);
  }
}

TEST(Series, HoldsCameraAndRangesForNewObjects)
{
  for (const bool hold : {true, false})
  {
    TimeSeries series(hold ? "held" : "free", TimeSeries::Format::ppm);
    series.hold_camera = hold;
    series.ranges = hold ? TimeSeries::Ranges::hold : TimeSeries::Ranges::follow;
    std::vector<Position> eyes;
    RenderedImage last;
    for (const unsigned int step : {0, 1})
    {
      // The mesh and the field's range double.
      const auto sample = make_cube({2, 1, [&](const Position &p) { return (1. + step) * p; }});
      sample->add("u", x_of);
      RenderView top = top_view();
      top.add(Slice("u", {0, 0, 0.1}, z_axis, ramp({})));
      sample->out().add_view(small_view());
      sample->out().add_view(top);
      sample->render_frame(series, step, 0.5 * step);
      eyes.push_back(sample->out().get_camera().get_position());
      last = sample->image(1);
    }
    EXPECT_LT(eyes[1].distance((hold ? 1. : 2.) * eyes[0]), 1e-9);
    EXPECT_LT(distance(last, [&](auto &p) { return grey(0.5 + p[0] / (hold ? 2 : 4)); }), 2e-3);
  }
}

TEST(Series, AHeightFieldStaysInAHeldFrame)
{
  const auto sample = make_square();
  RenderView view = small_view();
  view.height_field = HeightField();
  for (const unsigned int step : {0, 1, 2})
  {
    sample->renew();
    sample->add("u", [&](const Position &p) { return step * (50 + p[0] * step); });
    sample->out().add_view(view);
    sample->render_frame(TimeSeries("relief", TimeSeries::Format::ppm), step, step);
    EXPECT_TRUE(Coverage(sample->image()).inside);
    EXPECT_GT(Coverage(sample->image()).fill, 0.7);
  }
}
} // namespace
} // namespace dealii_raycast::testing
