#pragma once

#include "base/vector.h"

#include <string>

// How much more memory the system would give. Outside Linux, less of that is known.
namespace dealii_raycast::detail
{
struct MemoryRoom
{
  double bytes = infinity;
  std::string owner = {}; ///< Of the tightest limit, as in "its machine".
};

/// By the limits of this process on its address space and its data. Past them, allocations fail.
MemoryRoom room_of_process();

/// By the machine's free memory, and by the limits of the control groups that this process is in.
/// Past them, the system kills the program. Other processes may share this room.
/// @p root is the folder that holds proc and sys.
MemoryRoom shared_room(const std::string &root = "");
} // namespace dealii_raycast::detail
