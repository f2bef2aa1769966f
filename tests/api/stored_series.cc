#include "stored_series.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace dealii_raycast::testing
{
namespace
{
/// The largest difference between two files' bytes.
int byte_distance(const std::string &a, const std::string &b)
{
  int most = a.size() == b.size() && !a.empty() ? 0 : 256;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    most = std::max(most, std::abs(int(std::uint8_t(a[i])) - int(std::uint8_t(b[i]))));
  return most;
}

TEST(StoredSeries, ARunOfVersion1IsCarriedOn)
{
  for (const bool flat : {false, true})
  {
    const std::string name = flat ? "square" : "cube";
    const std::string stored = RAYCAST_SOURCE "/tests/api/data/series-1/" + name;
    const std::string restarted = "restarted-" + name, fresh = "fresh-" + name;
    if (this_rank() == 0)
      std::filesystem::copy(stored, restarted);
    for (const char *file : {"/view0-00000002.ppm", "/view1-00000002.ppm"})
      write_file(restarted + file, "");

    add_stored_series_frame(restarted, flat, 2);
    add_stored_series_frame(fresh, flat, 2);
    EXPECT_EQ(read_bytes(restarted + "/data.csv"), read_bytes(stored + "/data.csv"));
    for (const char *file : {"/view0-00000002.ppm", "/view1-00000002.ppm"})
    {
      // Each release may be half a step from the truth. Without what was held, it is far off.
      EXPECT_LE(byte_distance(read_bytes(restarted + file), read_bytes(stored + file)), 1) << file;
      EXPECT_GT(byte_distance(read_bytes(fresh + file), read_bytes(stored + file)), 20) << file;
    }
  }
}
} // namespace
} // namespace dealii_raycast::testing
