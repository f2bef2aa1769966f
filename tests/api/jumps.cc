// Surfaces and lines where a field jumps, or ends at a hole.

#include "sample.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
bool in_block(const Position &p)
{
  return p[0] > 0 && std::abs(p[1]) < 0.5 && std::abs(p[2]) < 0.5;
}

/// Cells of two sizes meet on the top of the block, with the finer ones on either side.
std::unique_ptr<Sample> make_patchwork()
{
  auto sample = make_cube();
  sample->adapt([](const Position &p) { return (p[2] > 0.5) == (p[1] > 0) ? 3 : 2; });
  return sample;
}

double of_block(const Position &p, double inside)
{
  return in_block({p[0], p[1], 0}) ? inside : 0;
}

TEST(Jumps, CellDataHasItsIsosurfaceOnTheFacesAndOnlyOnce)
{
  const auto sample = make_patchwork();
  sample->add_cell_values("c", [](const Position &p) { return in_block(p) ? 1 : 0; });
  for (const auto repartition :
       {PipelineSettings::Repartition::never, PipelineSettings::Repartition::always})
  {
    sample->out().set_pipeline({repartition, {}, {}});
    RenderView view = top_view();
    view.add(plain(Isosurface("c", {0.5}), grey(1), 0.5));
    const RenderedImage image = sample->draw(view);
    EXPECT_LT(distance(image, [](auto &p) { return grey(of_block(p, 0.75)); }), 1e-5);
    EXPECT_NEAR(image.depth(12, 6), 4.5, 1e-5);

    // Each level that is passed is a surface.
    view.layers = {plain(Isosurface("c", {-1, 0.2, 0.7, 3}), grey(1), 0.5)};
    EXPECT_LT(distance(sample->draw(view), [](auto &p) { return grey(of_block(p, 15. / 16)); }),
              1e-5);
  }
}

TEST(Jumps, AVolumeIsSplitAtThem)
{
  const auto sample = make_patchwork();
  sample->add_cell_values("c", [](const Position &p) { return in_block(p) ? 1 : 0; });
  RenderView view = top_view();
  view.layers = {Volume("c", fog(1)), plain(Isosurface("c", {0.5}), grey(0))};
  EXPECT_LT(distance(sample->draw(view),
                     [](auto &p) { return grey(1 - std::exp(of_block(p, 1.5) - 2)); }),
            view.tolerance);
}

TEST(Jumps, ADiscontinuousSphereHasNoCracks)
{
  const auto sample = make_cube({3});
  sample->adapt([](const Position &p) { return p[0] + p[1] > 0.3 ? 4 : 3; });
  sample->add_broken("r", [](const Position &p, const Position &c)
                     { return p.norm() + 0.08 * std::sin(40 * c[0] + 23 * c[1] + 31 * c[2]); });
  RenderView view;
  view.width = view.height = 96;
  view.add(plain(Isosurface("r", {0.6})));
  for (const Position &direction : {Position(1, 0.2, 0.1), Position(-0.3, -1, 0.6)})
  {
    view.camera = Camera::perspective({0.01, 0.02, 0.03}, direction, z_axis, 130);
    const std::vector<float> depths = sample->draw(view).depths;
    EXPECT_EQ(std::count_if(depths.begin(), depths.end(), [](float d) { return !(d < 0.72); }), 0);
  }
}

TEST(Jumps, ContourLinesFollowThem)
{
  for (const bool flat : {true, false})
  {
    const auto sample = flat ? make_square() : make_cube();
    sample->adapt([](const Position &p) { return (p[0] > 0) == (p[1] > 0) ? 3 : 2; });
    sample->add_cell_values("c",
                            [](const Position &p) { return p[0] > 0.5 ? 1.2
                                                           : p[0] > 0 ? 1
                                                                      : 0; });
    const auto with_lines = [](auto layer)
    {
      layer.contour_lines = ContourLines{"c", {0.5}, 1, grey(0), 2};
      return plain(layer);
    };
    RenderView view = top_view();
    view.add(flat ? RenderView::Layer(with_lines(Surface()))
                  : with_lines(Slice("", {0, 0, 0.1}, z_axis)));
    EXPECT_LT(
        distance(sample->draw(view), [](auto &p) { return grey(std::abs(p[0]) < 0.125 ? 0 : 1); }),
        1e-3);
  }
}

TEST(Jumps, TheEdgeOfAHoleIsBoundary)
{
  // On a part of the top of the block, only some of the fine cells beside a coarse one have values.
  const auto has_values = [](const Position &p)
  { return in_block(p) || (p[0] > 0.75 && p[1] > 0 && p[1] < 0.25 && p[2] > 0.5 && p[2] < 0.75); };
  const auto sample = make_patchwork();
  sample->add_with_holes("T", has_values);
  BoundarySurface boundary("T", TransferFunction({{0, grey(1), 0}, {1, grey(1), 0}}));
  RenderView view = top_view();
  view.add(plain(boundary, {}, 0.5));
  const RenderedImage image = sample->draw(view);
  EXPECT_LT(distance(image, [](auto &p) { return grey(of_block(p, 0.75)); }), 1e-5);
  EXPECT_NEAR(image.depth(12, 6), 4.5, 1e-5);
  EXPECT_NEAR(image.depth(15, 6), 4.25, 1e-5);

  // It has no boundary id, and a layer without that field does not see it.
  boundary.boundary_ids = {0};
  view.layers = {boundary};
  EXPECT_EQ(distance(sample->draw(view), [](auto &) { return grey(0); }), 0);
  view.layers = {plain(BoundarySurface(), grey(1), 0.5), Volume("T", fog(0))};
  EXPECT_LT(distance(sample->draw(view), [](auto &) { return grey(0.75); }), 1e-5);
}
} // namespace
} // namespace dealii_raycast::testing
