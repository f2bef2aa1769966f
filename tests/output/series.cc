#include "base/text_file.h"
#include "output/image_files.h"
#include "series/series_folder.h"
#include "support.h"

#include <cstdlib>
#include <filesystem>
#include <locale>
#include <map>
#include <random>

namespace dealii_raycast::detail
{
namespace
{
class Series : public ::testing::Test
{
protected:
  void add(unsigned int step, double time, const std::vector<std::string> &names = {""})
  {
    std::vector<SeriesPicture> pictures;
    pictures.reserve(names.size());
    for (const std::string &name : names)
      pictures.push_back({name, &image, {}});
    SeriesFolder(team, series, step, time).add_frame(pictures);
  }

  /// Stores a frame whose data have the range @p data, and returns the range that it got.
  std::pair<double, double> range_at(unsigned int step, const Interval &data)
  {
    SeriesFolder folder(team, series, step, step);
    const Interval range = folder.steady.range("view 0/range/\"ü\xff", data);
    folder.add_frame({{"", &image, {}}});
    return {range.lower, range.upper};
  }

  std::string file(const std::string &name) const { return series.folder + "/" + name; }

  void put(const std::string &name, const std::string &text)
  {
    on_root(team, [&] { std::ofstream(file(name)) << text; });
  }

  const Team team{MPI_COMM_WORLD};
  const DistributedImage image = tiled_image(team, 12, 8, 4);
  TimeSeries series{std::string("series/") +
                        ::testing::UnitTest::GetInstance()->current_test_info()->name(),
                    TimeSeries::Format::ppm};
};

TEST_F(Series, RestartsLoseNoFrame)
{
  add(0, 0);
  add(10, 0.1 + 0.2);
  add(20, 1e-7);
  add(10, 0.25);
  add(5, 2);
  EXPECT_EQ(contents(file("data.csv")), "time,step,view,FILE\r\n"
                                        "0.0,0,view 0,view0-00000000.ppm\r\n"
                                        "2.0,5,view 0,view0-00000005.ppm\r\n"
                                        "0.25,10,view 0,view0-00000010.ppm\r\n"
                                        "1e-07,20,view 0,view0-00000020.ppm\r\n");
  EXPECT_EQ(contents(file("view0-00000020.ppm")).size(), 12U + 3 * 12 * 8);
}

TEST_F(Series, NamesStayText)
{
  add(1, 1, {"a, \"b\"\nc", "=1+1", "007", "NaN", "3D", "3D", "'x", "\xff"});
  const std::string rows = "time,step,view,FILE\r\n"
                           "1.0,1,\"a, \"\"b\"\" c\",view0-00000001.ppm\r\n"
                           "1.0,1,'=1+1,view1-00000001.ppm\r\n"
                           "1.0,1,'007,view2-00000001.ppm\r\n"
                           "1.0,1,'NaN,view3-00000001.ppm\r\n"
                           "1.0,1,3D,view4-00000001.ppm\r\n"
                           "1.0,1,3D (view 5),view5-00000001.ppm\r\n"
                           "1.0,1,''x,view6-00000001.ppm\r\n"
                           "1.0,1,\ufffd,view7-00000001.ppm\r\n";
  add(2, 2);
  EXPECT_EQ(contents(file("data.csv")), rows + "2.0,2,view 0,view0-00000002.ppm\r\n");
}

TEST_F(Series, RangesWidenAndRewind)
{
  EXPECT_EQ(range_at(0, {0, 0}), std::pair(0.0, 0.0));
  EXPECT_EQ(range_at(1, {0.5, 1.0 / 3 + 1}), std::pair(0.0, 1.0 / 3 + 1));
  EXPECT_EQ(range_at(2, {}), std::pair(0.0, 1.0 / 3 + 1));
  EXPECT_EQ(range_at(3, {-1, 9}), std::pair(-1.0, 9.0));
  EXPECT_EQ(range_at(3, {1, 1}), std::pair(0.0, 1.0 / 3 + 1));
  EXPECT_EQ(range_at(0, {4, 5}), std::pair(4.0, 5.0));
}

TEST_F(Series, ARestartFindsWhatWasHeldAtAnyStep)
{
  if (team.size() > 1)
    GTEST_SKIP() << "Only rank 0 reads the lists.";
  for (unsigned int step = 0; step < 1200; step += 2)
    range_at(step, {0, 1.0 + step});
  const std::string table = contents(file("data.csv"));
  for (const unsigned int step : {1199, 1198, 601, 100, 3, 2, 1})
    EXPECT_EQ(SeriesFolder(team, series, step, step).steady.range("view 0/range/\"ü\xff", {}).upper,
              1 + (step - 1) / 2 * 2);
  EXPECT_EQ(range_at(100, {0, 1}), std::pair(0.0, 99.0));
  EXPECT_EQ(range_at(102, {0, 1}), std::pair(0.0, 99.0));
  EXPECT_EQ(contents(file("data.csv")), table);
}

TEST_F(Series, AStepThatIsRepeatedAsItWasKeepsWhatLaterOnesHeld)
{
  for (unsigned int step = 0; step < 4; ++step)
    range_at(step, {0, 1.0 + step});
  range_at(1, {0, 2});
  EXPECT_EQ(range_at(4, {0, 1}), std::pair(0.0, 4.0));
}

TEST_F(Series, AnyOrderOfStepsGivesASortedTable)
{
  std::mt19937 random(7);
  std::map<unsigned int, unsigned int> times;
  for (unsigned int time = 0; time < 40; ++time)
  {
    const unsigned int step = random() % 25;
    add(step, times[step] = time, {std::string(1 + 600 * (time % 2), 'a')});
  }
  const CinemaTable table = parse_cinema_table(contents(file("data.csv")), "");
  ASSERT_EQ(table.size(), times.size());
  EXPECT_EQ(cinema_form.around(cinema_lines(table)), contents(file("data.csv")));
  for (const CinemaRow &row : table)
    EXPECT_EQ(row.time, std::to_string(times[row.step]) + ".0");
}

TEST_F(Series, UnfinishedLinesAreMended)
{
  if (team.size() > 1)
    GTEST_SKIP() << "Only rank 0 reads the lists.";
  series.format = can_write_png() ? TimeSeries::Format::png : series.format;
  const std::vector<std::string> names = {"data.csv", "series.json", "index.html"};
  const auto all = [&]
  {
    std::vector<std::string> texts(names.size());
    std::transform(names.begin(), names.end(), texts.begin(),
                   [&](const std::string &name) { return contents(file(name)); });
    return texts;
  };
  range_at(0, {0, 1});
  const std::vector<std::string> before = all();
  range_at(1, {0, 2});
  const std::vector<std::string> after = all();

  // The write of step 1 ends after each byte in turn.
  for (std::size_t i = 0; i < names.size(); ++i)
    for (std::size_t n = after[i].size(); n > 0 && n + 100 > after[i].size(); --n)
    {
      put(names[i], after[i].substr(0, n) + before[i].substr(std::min(n, before[i].size())));
      EXPECT_EQ(range_at(1, {1, 2}), std::pair(0.0, 2.0));
      EXPECT_TRUE(all() == after) << names[i] << " cut at " << n;
    }
}

TEST_F(Series, ACameraThatTurnsDoesNotFillTheList)
{
  SteadyValues steady(series, {});
  for (unsigned int i = 0; i < 100; ++i)
    EXPECT_EQ(steady.camera("view 0/reach/" + std::to_string(i), {1.0 * i})[0], i);
  EXPECT_EQ(steady.values().size(), 32U);
  EXPECT_EQ(steady.camera("view 0/reach/3", {7})[0], 3);
}

TEST_F(Series, RangesHoldOrFollow)
{
  series.ranges = TimeSeries::Ranges::hold;
  EXPECT_EQ(range_at(0, {0, 0}), std::pair(0.0, 0.0));
  EXPECT_EQ(range_at(1, {1, 2}), std::pair(1.0, 2.0));
  EXPECT_EQ(range_at(2, {-5, 5}), std::pair(1.0, 2.0));
  series.ranges = TimeSeries::Ranges::follow;
  EXPECT_EQ(range_at(3, {-5, 5}), std::pair(-5.0, 5.0));
}

TEST_F(Series, TheFirstFiniteCameraIsHeld)
{
  const auto camera_at = [&](unsigned int step, double x)
  {
    SeriesFolder folder(team, series, step, step);
    const double result = folder.steady.camera("bounds", {x, 2})[0];
    folder.add_frame({{"", &image, {}}});
    return result;
  };
  EXPECT_EQ(camera_at(0, infinity), infinity);
  EXPECT_EQ(camera_at(1, 0.1), 0.1);
  EXPECT_EQ(camera_at(2, 7), 0.1);
  series.hold_camera = false;
  EXPECT_EQ(camera_at(3, 7), 7);
}

TEST_F(Series, VersionOneOpens)
{
  add(0, 0);
  put("series.json", R"({"format": "dealii-raycast time series", "version": 1,
                         "held": {"view 0/range/u": [{"step": 0, "values": [-1, 2.5]}]}})");
  put("data.csv", "\xef\xbb\xbf\"Time\",step,view,FILE\n0,0,\"top\",view0-00000000.ppm\n,,,\n");
  EXPECT_EQ(SeriesFolder(team, series, 1, 1).steady.range("view 0/range/u", {0, 1}).upper, 2.5);
  add(1, 1, {"top"});
  EXPECT_EQ(
      contents(file("data.csv")),
      "time,step,view,FILE\r\n0.0,0,top,view0-00000000.ppm\r\n1.0,1,top,view0-00000001.ppm\r\n");
}

TEST_F(Series, ForeignFilesAreKept)
{
  add(0, 0);
  put("data.csv", "x,y\n1,2\n");
  expect_error(team, "data.csv\", line 1: This is not the table", [&] { add(1, 1); });
  EXPECT_EQ(contents(file("data.csv")), "x,y\n1,2\n");
  put("data.csv", "time,step,view,FILE\n0,zero,a,b\n");
  expect_error(team, "line 2", [&] { add(1, 1); });
  put("data.csv", "");
  put("series.json", R"({"format": "dealii-raycast time series", "version": 3})");
  expect_error(team, "later release", [&] { add(1, 1); });
  put("series.json", "{");
  expect_error(team, "damaged", [&] { add(1, 1); });
  if (team.size() > 1)
    expect_error(team, "the same", [&] { add(team.rank(), 1); });
  series.folder = file("data.csv");
  expect_error(team, "Cannot make the folder", [&] { add(1, 1); });
}

TEST_F(Series, TheLocaleDoesNotCount)
{
  struct Continental : std::numpunct<char>
  {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\1"; }
  };
  const std::locale usual = std::locale::global(std::locale(std::locale(), new Continental));
  add(1234, 1234.5);
  std::locale::global(usual);
  EXPECT_EQ(contents(file("data.csv")),
            "time,step,view,FILE\r\n1234.5,1234,view 0,view0-00001234.ppm\r\n");
  EXPECT_EQ(contents(file("view0-00001234.ppm")).substr(0, 12), "P6\n12 8\n255\n");
}

/// RAYCAST_FUZZ in the environment sets the number of trials.
TEST(CinemaTable, DamagedTablesAreRefusedOrSurviveRewriting)
{
  const char *setting = std::getenv("RAYCAST_FUZZ");
  const long n_trials = setting != nullptr ? std::strtol(setting, nullptr, 10) : 2000;
  const std::string letters = "\",\n' =-0e.";
  std::mt19937 random(3);
  long n_read = 0;
  for (long trial = 0; trial < n_trials; ++trial)
  {
    std::string text = "time,step,view,FILE\n0.5,7,\"a,\"\"b\",f.png\n1e-3,2,'=x,g.png\n";
    for (unsigned int n = 1 + random() % 4; n > 0; --n)
    {
      const std::size_t at = 15 + random() % (text.size() - 15), length = random() % 2;
      text.replace(at, length, 1, letters[random() % letters.size()]);
    }
    std::string once;
    try
    {
      once = cinema_form.around(cinema_lines(parse_cinema_table(text, "data.csv")));
    }
    catch (const Error &)
    {
      continue;
    }
    ++n_read;
    ASSERT_EQ(cinema_form.around(
                  cinema_lines(parse_cinema_table(decode_text(once, "data.csv"), "data.csv"))),
              once)
        << text;
  }
  EXPECT_GT(n_read, n_trials / 50);
}
} // namespace
} // namespace dealii_raycast::detail
