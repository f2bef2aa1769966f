#pragma once

#include "exact_view.h"

#include "support/reference/solid.h"

#include <dealii_raycast/render_statistics.h>

#include <functional>
#include <iosfwd>
#include <string>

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
  double writing_seconds = 0; ///< The part of the cost that the file takes, on rank 0.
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
                                       const reference::Solid &solid, const ExactView &view,
                                       unsigned int n_pixels);

struct Results
{
  std::string file;
  ExactView exact;
  std::vector<Frame> frames;
  std::vector<Cost> data_out;
  std::vector<CheckedPixel> pixels;
};

/// Prints the median times and the largest memory.
void print(std::ostream &out, Results results, bool as_json);
} // namespace dealii_raycast::benchmark
