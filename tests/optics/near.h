#pragma once

#include "optics/segment.h"

#include <gtest/gtest.h>

inline void expect_near(const dealii_raycast::detail::Segment &actual,
                        const dealii_raycast::detail::Segment &expected, double tolerance = 1e-12)
{
  for (unsigned int c = 0; c < 3; ++c)
  {
    EXPECT_NEAR(actual.a[c], expected.a[c], tolerance) << "channel " << c;
    EXPECT_NEAR(actual.b[c], expected.b[c], tolerance) << "channel " << c;
  }
}
