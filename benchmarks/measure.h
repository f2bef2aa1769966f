#pragma once

#include "frame_case.h"

#include "support/reference/solid.h"

#include <dealii_raycast/render_statistics.h>

#include <functional>
#include <iosfwd>

namespace dealii_raycast::benchmark
{
struct Cost
{
  double seconds = 0;
  double bytes = 0; ///< The most resident memory that a rank added, summed over the ranks.
};

/// Runs @p work on all ranks, after the heap has returned its free memory to the system.
/// Collective.
Cost measure(const std::function<void()> &work);

struct Frame
{
  Cost cost;
  RenderStatistics statistics;
};

/// A pixel that was drawn at random, and what the reference renderer makes of it.
struct CheckedPixel
{
  unsigned int column = 0, row = 0;
  reference::Vec exact;
  double error = 0; ///< Of the float picture, by the rules of the tests.
};

std::vector<CheckedPixel> check_pixels(const reference::Picture &picture,
                                       const reference::Solid &solid, const FrameCase &frame_case);

struct Results
{
  std::vector<Frame> frames;
  std::vector<Cost> data_out;
  std::vector<CheckedPixel> pixels;
};

/// Prints the median times and the largest memory, in the form that the case asks for.
void print(std::ostream &out, const FrameCase &frame_case, Results results);
} // namespace dealii_raycast::benchmark
