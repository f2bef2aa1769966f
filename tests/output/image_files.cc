#include "output/image_files.h"

#include "color/color_scale.h"
#include "output/shared_file.h"
#include "support.h"

#ifdef WITH_PNG
#include <png.h>
#endif
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <cstring>
#include <filesystem>

namespace dealii_raycast::detail
{
namespace
{
namespace fs = std::filesystem;

class ImageFiles : public ::testing::Test
{
protected:
  void TearDown() override
  {
    on_root(team,
            []
            {
              for (const fs::directory_entry &entry : fs::directory_iterator("."))
                EXPECT_NE(entry.path().filename().string()[0], '.') << entry.path() << " was left";
            });
  }

  const Team team{MPI_COMM_WORLD};
};

std::string expected_rgb(int width, int height)
{
  std::string bytes;
  for (int y = 0; y < height; ++y)
    for (int x = 0; x < width; ++x)
      bytes.append({char(x % 251), char(y % 241), char((x + 3 * y) % 256)});
  return bytes;
}

/// One row of the given pixels, all on the last rank.
DistributedImage row_image(const Team &team, const std::vector<Pixel> &pixels)
{
  DistributedImage image{static_cast<unsigned int>(pixels.size()), 1, true, {}};
  if (team.rank() + 1 == team.size())
    image.tiles.push_back({{0, 0, int(pixels.size()), 1}, {pixels.begin(), pixels.end()}});
  return image;
}

TEST_F(ImageFiles, PpmHoldsEveryPixelAndNoTail)
{
  for (const auto &[width, height] : {std::pair{1301, 1103}, {37, 21}, {1, 1}})
  {
    write_ppm(team, tiled_image(team, width, height, width > 100 ? 256 : 8), {}, "a.ppm");
    const std::string header =
        "P6\n" + std::to_string(width) + " " + std::to_string(height) + "\n255\n";
    on_root(team, [&, w = width, h = height]
            { EXPECT_TRUE(contents("a.ppm") == header + expected_rgb(w, h)) << w; });
  }
}

TEST_F(ImageFiles, FloatFilesRunFromTheBottom)
{
  const int width = 801, height = 703;
  const DistributedImage image = tiled_image(team, width, height, 128);
  write_pfm(team, image, "a.pfm");
  write_depth(team, image, "depth.pfm");
  on_root(team,
          [&]
          {
            std::string colors = "PF\n801 703\n-1.0\n", depths = "Pf\n801 703\n-1.0\n";
            for (int y = height - 1; y >= 0; --y)
              for (int x = 0; x < width; ++x)
              {
                const Pixel pixel = pixel_at(x, y);
                colors.append(reinterpret_cast<const char *>(pixel.color.data()), 12);
                depths.append(reinterpret_cast<const char *>(&pixel.depth), 4);
              }
            EXPECT_TRUE(contents("a.pfm") == colors);
            EXPECT_TRUE(contents("depth.pfm") == depths);
          });
}

TEST_F(ImageFiles, BytesAreRoundedAndClamped)
{
  const float nan = std::numeric_limits<float>::quiet_NaN(),
              inf = std::numeric_limits<float>::infinity();
  const DistributedImage image = row_image(team, {{{-1, 2, nan}, 1, inf},
                                                  {{inf, -inf, -nan}, nan, 0},
                                                  {{0.49F / 255, 0.51F / 255, 0.5F}, 0, 0},
                                                  {{0, 0, 0}, 0, 0}});
  write_ppm(team, image, {}, "a.ppm");
  if (can_write_png())
    write_png(team, image, {}, "a.png");
  EXPECT_EQ(contents("a.ppm").substr(11), std::string("\0\xff\0\xff\0\0\0\x01\x80\0\0\0", 12));
}

TEST_F(ImageFiles, GathersOnAnyRank)
{
  const unsigned int root = team.size() / 2;
  const std::vector<Pixel> pixels = gather_image(team, tiled_image(team, 500, 333, 64), root);
  EXPECT_EQ(pixels.size(), team.rank() == root ? 500U * 333 : 0U);
  std::size_t n_wrong = 0;
  for (int i = 0; i < int(pixels.size()); ++i)
    n_wrong += pixels[i].depth != pixel_at(i % 500, i / 500).depth ||
               pixels[i].color != pixel_at(i % 500, i / 500).color;
  EXPECT_EQ(n_wrong, 0U);
  expect_error(team, "same rank",
               [&] { gather_image(team, tiled_image(team, 4, 4), team.size()); });
}

#ifdef WITH_PNG
std::string decoded_png(const std::string &file, png_uint_32 format)
{
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  EXPECT_TRUE(png_image_begin_read_from_file(&image, file.c_str()));
  EXPECT_EQ(image.format, format);
  std::string bytes(PNG_IMAGE_SIZE(image), '\0');
  EXPECT_TRUE(png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr));
  return bytes;
}

TEST_F(ImageFiles, PngHasTheBytesOfPpm)
{
  write_png(team, tiled_image(team, 1001, 803, 256), {}, "a.png");
  on_root(team,
          [] { EXPECT_TRUE(decoded_png("a.png", PNG_FORMAT_RGB) == expected_rgb(1001, 803)); });
}

TEST_F(ImageFiles, PngAlphaIsStraight)
{
  write_png(
      team,
      row_image(team, {{{0.4F, 0.08F, 0}, 0.4F, 0}, {{0, 0, 0}, 0, 0}, {{0.6F, 0.12F, 0}, 0, 0}}),
      {}, "a.png");
  EXPECT_EQ(decoded_png("a.png", PNG_FORMAT_RGBA),
            std::string("\xff\x33\0\x66\0\0\0\0\xff\x33\0\x99", 12));
}
#else
TEST_F(ImageFiles, PngNamesItsPackage)
{
  expect_error(team, "libpng-dev", [&] { write_png(team, tiled_image(team, 4, 4), {}, "a.png"); });
}
#endif

TEST_F(ImageFiles, AnnotationsDoNotDependOnTheRanks)
{
  Annotations annotations;
  annotations.title = "Über";
  annotations.time = 0.5;
  annotations.color_bars.emplace_back();
  annotations.color_bars[0].table = make_color_table(builtin_color_scale("turbo"), {0, 1}, {}, 1);
  annotations.color_bars[0].range = {0, 1};
  const auto write = [&](const Team &writers, const std::string &file)
  { write_ppm(writers, tiled_image(writers, 1000, 800, 128), annotations, file); };
  if (!can_annotate())
    return expect_error(team, "libfreetype-dev", [&] { write(team, "a.ppm"); });
  write(team, "a.ppm");
  on_root(team,
          [&]
          {
            write(Team(), "alone.ppm");
            EXPECT_TRUE(contents("a.ppm") == contents("alone.ppm"));
            EXPECT_FALSE(contents("a.ppm") == "P6\n1000 800\n255\n" + expected_rgb(1000, 800));
          });
}

TEST_F(ImageFiles, BadPathsGiveTheSameErrorOnAllRanks)
{
  on_root(team,
          []
          {
            fs::create_directory("folder");
            ::mkfifo("pipe", 0600);
          });
  const DistributedImage image = tiled_image(team, 40, 30);
  for (const auto write : {write_ppm, can_write_png() ? write_png : write_ppm})
  {
    expect_error(team, "\"missing/a\": Its folder does not exist",
                 [&] { write(team, image, {}, "missing/a"); });
    expect_error(team, "It is a folder", [&] { write(team, image, {}, "folder"); });
    expect_error(team, "pipe", [&] { write(team, image, {}, "pipe"); });
    expect_error(team, "empty name", [&] { write(team, image, {}, ""); });
    expect_error(team, "too long", [&] { write(team, image, {}, std::string(300, 'x')); });
  }
  if (team.size() > 1)
    expect_error(team, "same view",
                 [&]
                 { write_ppm(team, tiled_image(team, 40 + int(team.rank()), 30), {}, "a.ppm"); });
}

TEST_F(ImageFiles, OddPathsAndLinksWork)
{
  const std::string deep = "run 12:30/" + std::string(250, 'd');
  on_root(team, [&] { fs::create_directories(deep); });
  write_ppm(team, tiled_image(team, 9, 9), {}, deep + "/a.ppm");
  on_root(team, [&] { fs::create_symlink(deep + "/a.ppm", "link.ppm"); });
  write_ppm(team, tiled_image(team, 20, 10), {}, "link.ppm");
  EXPECT_EQ(contents(deep + "/a.ppm"), "P6\n20 10\n255\n" + expected_rgb(20, 10));
}

/// A limit on the size of files makes writes fail as a full disk does, here in the second band.
TEST_F(ImageFiles, AFullDiskKeepsTheEarlierFile)
{
  const DistributedImage large = tiled_image(team, 1001, 803, 256);
  for (const bool png : {false, can_write_png()})
  {
    const auto write = png ? write_png : write_ppm;
    write(team, tiled_image(team, 5, 5), {}, "kept");
    const std::string before = contents("kept");
    rlimit usual{};
    ::getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight{png ? 2000U : 2000000U, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &tight);
    expect_error(team, "Free some space", [&] { write(team, large, {}, "kept"); });
    ::setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    EXPECT_EQ(contents("kept"), before);
    write(team, large, {}, "next");
  }
}

TEST_F(ImageFiles, OffsetsPassFourGigabytes)
{
  const std::uint64_t offset = (std::uint64_t(5) << 30) + team.rank();
  SharedFile file(team, "sparse");
  file.write_at(offset, std::string(1, char('a' + team.rank())));
  file.commit();
  EXPECT_EQ(std::ifstream("sparse").seekg(std::streamoff(offset)).get(), int('a' + team.rank()));
  on_root(team, [] { fs::remove("sparse"); });
}
} // namespace
} // namespace dealii_raycast::detail
