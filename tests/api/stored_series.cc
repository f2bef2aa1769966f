#include "stored_series.h"

#include "output/image_files.h"

#include <nlohmann/json.hpp>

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

using Json = nlohmann::json;

/// What a series.json of version 2 holds, in the terms of version 1.
Json changes_in(const std::string &text)
{
  Json changes = Json::object();
  const Json json = Json::parse(text);
  for (const Json &line : json.at("held"))
    if (!line.is_null())
      for (const auto &[key, values] : line.at("values").items())
        if (changes[key].empty() || changes[key].back().at("values") != values)
          changes[key].push_back({{"step", line.at("step")}, {"values", values}});
  return changes;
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

    add_stored_series_frame(TimeSeries(restarted, TimeSeries::Format::ppm), flat, 2);
    add_stored_series_frame(TimeSeries(fresh, TimeSeries::Format::ppm), flat, 2);
    EXPECT_EQ(read_bytes(restarted + "/data.csv"), read_bytes(stored + "/data.csv"));
    // A held value that was not understood would be stored again, under another key or step.
    EXPECT_EQ(changes_in(read_bytes(restarted + "/series.json")),
              Json::parse(read_bytes(stored + "/series.json")).at("held"));
    for (const char *file : {"/view0-00000002.ppm", "/view1-00000002.ppm"})
    {
      // Each release may be half a step from the truth. Without what was held, it is far off.
      EXPECT_LE(byte_distance(read_bytes(restarted + file), read_bytes(stored + file)), 1) << file;
      EXPECT_GT(byte_distance(read_bytes(fresh + file), read_bytes(stored + file)), 20) << file;
    }
  }
}

TEST(StoredSeries, TheViewerOfVersion1KeepsItsFrames)
{
  if (!detail::can_write_png())
    GTEST_SKIP() << "The library was built without libpng.";
  const std::string stored = RAYCAST_SOURCE "/tests/api/data/series-1/cube-png/";
  const std::string folder = "continued/";
  if (this_rank() == 0)
    std::filesystem::copy(stored, folder);

  add_stored_series_frame(TimeSeries(folder), false, 3);
  EXPECT_EQ(read_bytes(folder + "data.csv"), read_bytes(stored + "data.csv") +
                                                 "1.5,3,view 0,view0-00000003.png\r\n"
                                                 "1.5,3,orbit,view1-00000003.png\r\n");
  const std::string viewer = read_bytes(folder + "index.html");
  for (const std::string view : {"view0", "view1"})
    for (unsigned int step = 0; step <= 3; ++step)
    {
      const std::string file = view + "-0000000" + std::to_string(step) + ".png";
      EXPECT_NE(viewer.find('"' + file + '"'), std::string::npos) << file;
      EXPECT_EQ(read_bytes(folder + file).substr(0, 4), "\x89PNG") << file;
      EXPECT_TRUE(step == 3 || read_bytes(folder + file) == read_bytes(stored + file)) << file;
    }
}
} // namespace
} // namespace dealii_raycast::testing
