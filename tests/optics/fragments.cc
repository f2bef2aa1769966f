#include "near.h"

#include "optics/fragment.h"
#include "optics/segment_algebra.h"

using namespace dealii_raycast::detail;

namespace
{
const Coefficients red{{1, 1, 1}, {1, 0, 0}}, blue{{3, 3, 3}, {0, 0, 3}};
const Segment green_veil{{0.5, 0.5, 0.5}, {0, 0.5, 0}},
    white_veil{{0.5, 0.5, 0.5}, {0.5, 0.5, 0.5}};

Fragment fragment(double near, double far, const Segment &optics, unsigned int tag)
{
  Fragment result;
  result.near = near;
  result.far = far;
  for (unsigned int c = 0; c < 3; ++c)
  {
    result.optics.a[c] = float(optics.a[c]);
    result.optics.b[c] = float(optics.b[c]);
  }
  result.tag = static_cast<std::uint16_t>(tag);
  result.set_slack(1e-6F);
  return result;
}

Fragment segment(double near, double far, const Coefficients &medium, unsigned int tag = 0)
{
  return fragment(near, far, to_segment(medium, far - near), tag);
}

Fragment hit(double depth, unsigned int surface, const Segment &optics, unsigned int flags = 0)
{
  return fragment(depth, depth, optics,
                  Fragment::is_hit | surface << Fragment::surface_shift | flags);
}

RayResult composite(FragmentRun run)
{
  std::sort(run.begin(), run.end());
  return composite_ray(run);
}
} // namespace

TEST(Fragments, OnlySegmentsThatTouchAreMerged)
{
  FragmentRun run = {segment(0, 1, red), segment(1 + 1e-7, 2, red),
                     segment(2.1, 3, red, Fragment::closed_far), segment(3, 4, red),
                     segment(4, 5, red)};
  run.back().ray = 1;
  ASSERT_EQ(merge_touching(run), 4U);
  EXPECT_EQ(run[0].far, 2);
  EXPECT_NEAR(run[0].optics.a[0], std::exp(-2), 1e-6);
}

TEST(Fragments, AnOpaqueHitHidesAllButItsEquals)
{
  const Segment wall{{0, 0, 0}, {1, 0, 0}};
  FragmentRun run = {hit(1, 0, wall), hit(1 + 1e-7, 1, green_veil), segment(2, 3, blue)};
  run.resize(merge_touching(run));
  EXPECT_EQ(run.size(), 2U);
  expect_near(composite(run).optics, aggregate(green_veil, wall), 1e-6);
}

TEST(Fragments, AHitThatTwoCellsReportCountsOnce)
{
  const RayResult result =
      composite({hit(1, 0, white_veil, Fragment::yields), hit(1 + 1e-6, 0, green_veil)});
  expect_near(result.optics, green_veil, 1e-6);
  EXPECT_NEAR(result.depth, 1, 2e-6);

  const Segment twice = aggregate(green_veil, green_veil);
  expect_near(composite({hit(1, 0, green_veil), hit(1.001, 0, green_veil)}).optics, twice, 1e-6);
  expect_near(composite({hit(1, 0, green_veil), hit(1, 0, green_veil, Fragment::back_side)}).optics,
              twice, 1e-6);
}

TEST(Fragments, AHitInsideASegmentSplitsIt)
{
  expect_near(composite({segment(0, 1, blue), hit(0.25, 0, green_veil)}).optics,
              aggregate(aggregate(to_segment(blue, 0.25), green_veil), to_segment(blue, 0.75)),
              1e-6);
}

TEST(Fragments, OverlapsAreAveraged)
{
  const Coefficients mean{{2, 2, 2}, {0.5, 0, 1.5}};
  const RayResult result = composite({segment(0, 1, red), segment(0.6, 1.5, blue)});
  expect_near(
      result.optics,
      aggregate(aggregate(to_segment(red, 0.6), to_segment(mean, 0.4)), to_segment(blue, 0.5)),
      1e-6);
  EXPECT_EQ(result.depth, infinity);
}
