#pragma once

#include <cstddef>

namespace dealii_raycast::detail
{
/// Sizes past which the pipeline works in pieces. Tests lower them to get there with small frames.
struct PipelineLimits
{
  /// In one round of a transfer between partitions. p4est counts bytes in an int.
  std::size_t bytes_per_transfer = std::size_t(1) << 26;

  /// In one message to a writer.
  std::size_t fragments_per_message = std::size_t(1) << 16;

  /// With more ranks than this, neighbours share their bounds, so that the reduction stops growing.
  unsigned int ranks_with_own_bounds = 4096;
};
} // namespace dealii_raycast::detail
