#include "sample.h"

#include <sstream>

namespace dealii_raycast::testing
{
namespace
{
/// Whether the layer, after one that shows, is the only one that is reported, and for this cause.
::testing::AssertionResult is_reported(Sample &sample, const RenderView::Layer &layer,
                                       const std::vector<Clip> &clips, const std::string &words)
{
  RenderView view = top_view();
  view.layers = {plain(BoundarySurface(), grey(1), 0.5), layer};
  view.clips = clips;
  sample.out().clear_views();
  sample.out().add_view(top_view());
  sample.out().add_view(view);
  sample.render();
  const RenderStatistics &statistics = sample.out().get_statistics();
  const auto &empty = statistics.empty_layers;
  std::ostringstream text;
  text << statistics;
  if (empty.size() == 1 && empty[0].view == 1 && empty[0].layer == 1 &&
      empty[0].cause.find(words) != std::string::npos &&
      text.str().find("View 1, layer 1 draws nothing. " + empty[0].cause.substr(0, 8)) !=
          std::string::npos)
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << text.str();
}

TEST(EmptyLayers, EachSaysWhy)
{
  const auto sample = make_ramp();
  sample->add("k", [](const Position &) { return 7; });
  BoundarySurface boundary;
  boundary.boundary_ids = {12};
  EXPECT_TRUE(is_reported(*sample, Isosurface("u", {5}), {}, "from -1 to 1, and the isovalue 5"));
  EXPECT_TRUE(is_reported(*sample, Isosurface("k"), {}, "is 7 everywhere"));
  EXPECT_TRUE(is_reported(*sample, Slice("u", {0, 0, 3}, z_axis), {},
                          "misses the mesh. Move its point against"));
  EXPECT_TRUE(is_reported(*sample, Slice("u", {0.1, 0, 0}, x_axis), {}, "edge-on"));
  EXPECT_TRUE(is_reported(*sample, boundary, {}, "boundary ids"));
  EXPECT_TRUE(is_reported(*sample, CutFace(), {}, "without clips"));
  EXPECT_TRUE(is_reported(*sample, CutFace(), {Clip::below("u", -2)}, "No clip cuts"));
  EXPECT_TRUE(is_reported(*sample, Volume("u", fog(0)), {}, "transparent"));
  EXPECT_TRUE(is_reported(*sample, plain(Isosurface(), {}, 0), {}, "opacity is 0"));
  EXPECT_TRUE(
      is_reported(*sample, Isosurface("u", {0.7}), {Clip::above("u", 0.1)}, "clips remove"));
}

TEST(EmptyLayers, SoDoesAViewThatShowsNothingAtAll)
{
  const auto sample = make_ramp();
  const auto cause_in = [&](const RenderView &view)
  {
    sample->draw(view);
    const auto &empty = sample->out().get_statistics().empty_layers;
    return empty.size() == 1 ? empty[0].cause.substr(0, 20) : std::to_string(empty.size());
  };
  RenderView view = top_view();
  for (const Clip &clip : {Clip::plane({0, 0, -2}, z_axis), Clip::below("u", 3)})
  {
    view.clips = {clip};
    EXPECT_EQ(cause_in(view), "The clips remove all");
  }
  view.clips.clear();
  view.camera = Camera::perspective({0, 0, 5}, {0, 0, 9}, y_axis, 40);
  EXPECT_EQ(cause_in(view), "The camera sees no c");
  sample->select([](const Position &) { return false; });
  EXPECT_EQ(cause_in(view), "No cell is selected.");
}

TEST(EmptyLayers, OneThatIsHiddenIsNotEmpty)
{
  const auto sample = make_ramp();
  RenderView view = top_view();
  view.layers = {BoundarySurface(), Slice("u", origin, z_axis), Volume()};
  view.add(Clip::plane({0, 0, 7}, z_axis));
  sample->draw(view);
  EXPECT_TRUE(sample->out().get_statistics().empty_layers.empty());
}
} // namespace
} // namespace dealii_raycast::testing
