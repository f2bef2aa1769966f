#include "sample.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace dealii_raycast::testing
{
namespace
{
Position rotation(const Position &p)
{
  return {-p[1], p[0], 0};
}

/// It has saddles and closed orbits, and runs along the walls of the cube.
Position eddies(const Position &p)
{
  const double x = M_PI * p[0], y = M_PI * p[1];
  return {std::sin(x) * std::cos(y), -std::cos(x) * std::sin(y), 0.2 * (1 - p[2] * p[2])};
}

Position distort(const Position &p)
{
  return Position(1.3 * p + 0.2 * Position(p[1] * p[0], p[0] + p[2] * p[1], p[0] * p[2]));
}

unsigned int uneven_levels(const Position &p)
{
  return p[0] + 0.5 * p[1] > 0.2 ? 4 : 3;
}

double distance_to_segment(const Position &p, const Position &a, const Position &b)
{
  return p.distance(a + std::clamp((p - a) * (b - a) / (b - a).norm_square(), 0., 1.) * (b - a));
}

RenderView view_of(const RenderView::Glyph &glyph, unsigned int n_pixels)
{
  RenderView view = top_view(n_pixels);
  view.add(glyph);
  return view;
}

Streamlines line_from(const std::vector<Position> &seeds, double max_length, double radius)
{
  Streamlines lines = unlit(Streamlines("v", seeds), radius);
  lines.max_length = max_length;
  return lines;
}

double covered_share(const RenderedImage &image)
{
  return double(std::count_if(image.depths.begin(), image.depths.end(),
                              [](float d) { return std::isfinite(d); })) /
         double(image.depths.size());
}

TEST(Arrows, AreACylinderAndACone)
{
  // The shaft has the radius 0.05 and ends at 0.3. The head has the radius 0.17, and ends at 0.8.
  for (const auto make : {make_square, make_cube})
  {
    const auto sample = make({});
    sample->add_flow("v", [](const Position &p) { return Position(2 - p[0], 0, 0); });
    Arrows arrows = unlit(Arrows(), 0.05);
    arrows.points = {{-0.5, 0, 0}, {3, 0, 0}};
    arrows.scale = 0.52;
    const RenderedImage image = sample->draw(view_of(arrows, 100));
    const auto radius = [](double x) {
      return x < -0.5 || x > 0.8 ? 0 : x < 0.3 ? 0.05 : 0.34 * (0.8 - x);
    };
    EXPECT_EQ(n_wrong_pixels(image, [&](auto &p) { return std::abs(p[1]) - radius(p[0]); }), 0U);
    for (const unsigned int column : {30, 64, 65, 80})
    {
      const Position p = under(column, 49, 100);
      EXPECT_NEAR(5 - image.depth(column, 49), std::sqrt(std::pow(radius(p[0]), 2) - p[1] * p[1]),
                  1e-5);
    }
  }
}

TEST(Arrows, CanPointAtTheEyeOrLieInAPlane)
{
  const auto sample = make_cube();
  sample->add_vector("v", {0, 0, 1});
  sample->add_vector("w", {1, 0, 5});
  Arrows arrows = unlit(Arrows("v"), 0.05);
  arrows.points = {{0, 0, 0.25}};
  arrows.scale = 1;
  const RenderedImage head_on = sample->draw(view_of(arrows, 100));
  EXPECT_EQ(n_wrong_pixels(head_on, [](auto &p) { return p.norm() - 0.17; }), 0U);
  EXPECT_NEAR(5 - head_on.depth(53, 48), 1.25 - under(53, 48, 100).norm() / 0.34, 1e-5);

  // It is stretched with the axes, and lies on top of a slice.
  arrows.field = "w";
  arrows.plane = {{0, 0, -0.5}, z_axis};
  RenderView view = view_of(arrows, 100);
  view.axis_scale = {0.9, 1, 2};
  view.add(plain(Slice("", {0, 0, -0.5}, z_axis), grey(0.5)));
  const RenderedImage image = sample->draw(view);
  EXPECT_NEAR(5 - image.depth(60, 49), -1 + std::sqrt(0.0024), 1e-5);
  EXPECT_EQ(image.color(92, 49).r, 1);
  EXPECT_EQ(image.color(49, 49).r, 0.5);
}

TEST(Arrows, DoNotDependOnTheRefinementOrTheFieldsSize)
{
  for (const auto make : {make_square, make_cube})
  {
    const auto coarse = make({0}), fine = make({3});
    fine->adapt(uneven_levels);
    coarse->add_flow("v", rotation);
    fine->add_flow("v", [](const Position &p) { return 1e-30 * rotation(p); });
    const RenderView view = view_of(Arrows(), 200);
    const RenderedImage image = coarse->draw(view);
    EXPECT_LT(distance(image, fine->draw(view)), 1e-4);
    EXPECT_GT(covered_share(image), 0.01);
    EXPECT_LT(covered_share(image), 0.3);
  }
}

TEST(Arrows, KeepTheirScaleInASeries)
{
  if (this_rank() == 0)
    std::filesystem::remove_all("arrows");
  const auto sample = make_square();
  Arrows arrows = unlit(Arrows(), 0.01);
  arrows.points = {{-0.5, 0, 0}};
  arrows.spacing = 1;
  unsigned int step = 0;
  for (const double speed : {0., 4., 2.})
  {
    sample->renew();
    sample->add_vector("v", {speed, 0, 0});
    sample->out().add_view(view_of(arrows, 201));
    sample->render_frame(TimeSeries("arrows", TimeSeries::Format::ppm), step++, 0);
    const RenderedImage image = sample->image();
    unsigned int n_covered = 0;
    for (unsigned int column = 0; column < 201; ++column)
      n_covered += std::isfinite(image.depth(column, 100)) ? 1 : 0;
    EXPECT_NEAR(n_covered, 100.5 * 0.95 * speed / 4, 1);
  }
}

TEST(Arrows, AreInTheDefaultPictureOfAFlatVectorField)
{
  const auto sample = make_square();
  sample->add_flow("v", rotation);
  sample->render();
  const RenderedImage image = sample->image();
  unsigned int n_white = 0;
  for (std::size_t i = 0; i < image.rgba.size(); i += 4)
    n_white += image.rgba[i] == 1 && image.rgba[i + 2] == 1 ? 1 : 0;
  EXPECT_GT(n_white, 3000U);
}

TEST(Streamlines, ThreeTurnsOfARotationDrawOneRing)
{
  for (const auto make : {make_square, make_cube})
  {
    const auto sample = make({3, 1, distort});
    sample->adapt(uneven_levels);
    sample->add_flow("v", rotation);
    // The second seed is outside the mesh.
    const RenderView view =
        view_of(line_from({{0.8, 0, 0}, {0, 9, 0}}, 3 * 2 * M_PI * 0.8, 0.01), 600);
    EXPECT_EQ(
        n_wrong_pixels(sample->draw(view), [](auto &p) { return std::abs(p.norm() - 0.8) - 0.01; }),
        0U);
  }
}

TEST(Streamlines, AHelixHasItsLengthAndItsColours)
{
  const auto sample = make_cube({2, 1, distort});
  sample->add_flow("v", [](const Position &p) { return Position(-0.8 * p[1], 0.8 * p[0], 0.3); });
  sample->add("z", [](const Position &p) { return p[2]; });
  Streamlines lines = line_from({{0.5, 0, 0}}, 1, 0.02);
  lines.color_field = "z";
  lines.transfer_function = ramp(ColorRange::fixed(-1, 1));
  const RenderedImage image = sample->draw(view_of(lines, 300));

  // The speed is 0.5, so the line turns by 1.6 and rises by 0.6.
  const auto off_line = [](const Position &p)
  {
    const double angle = std::clamp(std::atan2(p[1], p[0]), -1.6, 1.6);
    return p.distance({0.5 * std::cos(angle), 0.5 * std::sin(angle), 0});
  };
  EXPECT_EQ(n_wrong_pixels(image, [&](auto &p) { return off_line(p) - 0.02; }), 0U);
  for (unsigned int row = 80; row < 220; ++row)
    for (unsigned int column = 170; column < 230; ++column)
      if (const Position p = under(column, row, 300); off_line(p) < 0.002)
      {
        // The ray meets the tube where its middle is 0.02 * 0.6 / 0.8 further along.
        const double z = 0.375 * std::atan2(p[1], p[0]);
        EXPECT_NEAR(5 - image.depth(column, row), z + 0.025, 1e-3);
        EXPECT_NEAR(image.color(column, row).r, 0.5 + 0.5 * (z + 0.015 * 0.6), 1e-3);
      }
}

TEST(Streamlines, RunAlongFacesAndWallsAndEndAtTheBoundary)
{
  for (const auto make : {make_square, make_cube})
  {
    const auto sample = make({3});
    sample->adapt(uneven_levels);
    sample->add_vector("v", {1, 0, 0});
    RenderView view = view_of(line_from({origin, {0.3, 1, 0}}, 1e30, 0.05), 100);
    view.axis_scale = {0.5, 0.5, 1};
    EXPECT_EQ(n_wrong_pixels(sample->draw(view),
                             [](auto &p)
                             {
                               return std::min(
                                          distance_to_segment(p, {-0.5, 0, 0}, {0.5, 0, 0}),
                                          distance_to_segment(p, {-0.5, 0.5, 0}, {0.5, 0.5, 0})) -
                                      0.05;
                             }),
              0U);
  }
}

TEST(Streamlines, EndWhereTheFlowDoes)
{
  const Position seed(-0.6, 0.1, 0);
  const auto expect_segment = [&](Sample &sample, const Position &from, const Position &to,
                                  const std::vector<Clip> &clips = {})
  {
    RenderView view = view_of(line_from({seed}, 1e30, 0.03), 100);
    view.clips = clips;
    EXPECT_EQ(n_wrong_pixels(sample.draw(view),
                             [&](auto &p) { return distance_to_segment(p, from, to) - 0.03; }),
              0U)
        << to;
    sample.renew();
  };
  const auto sample = make_square();

  // A sink; cells that point at each other; zero; NaN; and a clip by a field.
  sample->add_flow("v", [](const Position &p) { return Position(0.3 - p[0], 0.1 - p[1], 0); });
  expect_segment(*sample, {-1, 0.1, 0}, {0.3, 0.1, 0});
  for (const double beyond : {-1., 0., double(NAN)})
  {
    sample->add_broken_flow("v", [=](const Position &p)
                            { return Position(p[0] < 0.5 ? 1 : beyond, 0, 0); });
    expect_segment(*sample, {-1, 0.1, 0}, {0.5, 0.1, 0});
  }
  sample->add_vector("v", {1, 0, 0});
  sample->add("x", [](const Position &p) { return p[0]; });
  expect_segment(*sample, {-1, 0.1, 0}, {0.2, 0.1, 0}, {Clip::above("x", 0.2)});
}

TEST(Streamlines, CrossManyThinLayers)
{
  // The cells are 100,000 times as long as they are thick.
  const auto sample =
      make_square({6, 1, [](const Position &p) { return Position(p[0], 1e-5 * p[1], 0); }});
  sample->add_vector("v", {0, 1, 0});
  RenderView view = view_of(line_from({{0.3, -1e-5, 0}}, 1, 0.03), 100);
  view.axis_scale = {1, 8e4, 1};
  EXPECT_EQ(n_wrong_pixels(sample->draw(view),
                           [](auto &p) {
                             return distance_to_segment(p, {0.3, -0.8, 0}, {0.3, 0.8, 0}) - 0.03;
                           }),
            0U);
}

TEST(Streamlines, AnEndlessOrbitEnds)
{
  const auto sample = make_square({1});
  sample->add_flow("v",
                   [](const Position &p) { return rotation(Position(p - Position(0.5, 0.5, 0))); });
  EXPECT_EQ(n_wrong_pixels(
                sample->draw(view_of(line_from({{0.8, 0.5, 0}, {0.5, 0.5, 0}}, 1e30, 0.05), 40)),
                [](auto &p) {
                  return std::abs(p.distance({0.5, 0.5, 0}) - 0.3) - 0.05;
                }),
            0U);
}

TEST(Streamlines, FollowASurfaceAndAPlane)
{
  // The parts across them are left out, and the rest is a rotation.
  const auto ring = [](auto &p) { return std::abs(p.norm() - 0.6) - 0.02; };
  const auto sheet =
      make_sheet({2, 1, [](const Position &p) { return Position(p[0], p[1], 0.5 * p[0]); }});
  sheet->add_flow("v",
                  [](const Position &p) { return Position(-p[1] - 1, p[0], -0.5 * p[1] + 2); });
  EXPECT_EQ(n_wrong_pixels(sheet->draw(view_of(line_from({{0.6, 0, 0.3}}, 3, 0.02), 200)), ring),
            0U);

  const auto cube = make_cube();
  cube->add_flow("v", [](const Position &p) { return Position(-p[1], p[0], 3); });
  Streamlines lines = line_from({{0.6, 0, 0.9}}, 3, 0.02);
  lines.plane = GlyphPlane();
  const RenderedImage image = cube->draw(view_of(lines, 200));
  EXPECT_EQ(n_wrong_pixels(image, ring), 0U);
  EXPECT_NEAR(image.depth(159, 99), 4.98, 1e-3);
}

TEST(Streamlines, FillAFlatDomainEvenlyAndShowTheirDirection)
{
  const auto sample = make_square({4, 2});
  sample->add_flow("v", eddies);
  Streamlines lines = unlit(Streamlines(), 0.005);
  lines.spacing = 0.1;
  lines.show_direction = false;
  const RenderedImage image = sample->draw(view_of(lines, 300));

  // Lines at the spacing would cover a tenth. No square of two spacings is empty.
  EXPECT_NEAR(covered_share(image), 0.1, 0.035);
  for (unsigned int square = 0; square < 19 * 19; ++square)
  {
    bool is_met = false;
    for (unsigned int i = 0; i < 30 * 30; ++i)
      is_met = is_met ||
               std::isfinite(image.depth(square % 19 * 15 + i % 30, square / 19 * 15 + i / 30));
    EXPECT_TRUE(is_met) << square;
  }

  // A head is wide upstream of its seed, and narrow downstream.
  sample->renew();
  sample->add_vector("v", {-1, 0, 0});
  lines = line_from({origin}, 0.5, 0.02);
  lines.show_direction = true;
  const RenderedImage head = sample->draw(view_of(lines, 100));
  EXPECT_TRUE(std::isfinite(head.depth(53, 47)) && std::isinf(head.depth(46, 47)));
}

TEST(Flow, IsTheSameOnAnyRanks)
{
  const auto bend = [](const Position &p) { return Position(p[0], p[1], 0.4 * p[0] * p[1]); };
  for (const auto make : {make_square, make_sheet, make_cube})
  {
    std::vector<RenderedImage> images;
    for (MPI_Comm communicator : {MPI_COMM_SELF, MPI_COMM_WORLD})
    {
      SampleOptions options{3, 1, {}, communicator};
      if (make == make_sheet)
        options.move = bend;
      const auto sample = make(options);
      sample->adapt(uneven_levels);
      sample->add_flow("v", eddies);
      sample->add_broken_flow("w", eddies);
      RenderView view;
      view.width = view.height = 160;
      view.add(Volume("v"));
      Streamlines lines("v");
      lines.color_field = "v";
      view.glyphs = {lines, Arrows("w"), Streamlines("w", {origin, {0.25, 0.5, 0}, {0.1, 0.3, 0}})};
      sample->out().set_pipeline({PipelineSettings::Repartition::always, 1, {}});
      images.push_back(sample->draw(view));
      EXPECT_TRUE(sample->out().get_statistics().empty_layers.empty());
    }
    EXPECT_LT(distance(images[0], images[1]), 1e-4);
  }
}

TEST(Flow, AFieldAtRestIsReportedAndMistakesAreRefused)
{
  const auto sample = make_ramp();
  const auto draw = [&](const RenderView::Glyph &glyph)
  { return [&sample, glyph] { sample->draw(view_of(glyph, 16)); }; };
  EXPECT_TRUE(refuses(draw(Arrows()), {"arrows", "\"u\"", "not a vector"}));
  EXPECT_TRUE(refuses(draw(Streamlines("u")), {"streamlines", "\"u\"", "not a vector"}));
  sample->add_vector("v", origin);
  EXPECT_TRUE(
      refuses(draw(Streamlines("v", std::vector<Position>(16385))), {"16385 seeds", "16384"}));
  EXPECT_TRUE(refuses(draw(Streamlines("v", {{NAN, 0, 0}})), {"glyph 0", "seed", "not finite"}));
  EXPECT_TRUE(refuses(draw(line_from({}, 0, 1)), {"maximum length is 0"}));
  Arrows arrows;
  arrows.plane = {origin, origin};
  EXPECT_TRUE(refuses(draw(arrows), {"plane's normal"}));

  for (const RenderView::Glyph &glyph :
       {RenderView::Glyph(Arrows()), RenderView::Glyph(Streamlines())})
  {
    EXPECT_EQ(covered_share(sample->draw(view_of(glyph, 16))), 0);
    EXPECT_NE(sample->out().get_statistics().empty_layers.at(0).cause.find("not zero"),
              std::string::npos);
  }
  EXPECT_TRUE(still_works(*sample));
}
} // namespace
} // namespace dealii_raycast::testing
