#pragma once

#include "base/error.h"
#include "base/image.h"
#include "comm/team.h"

#include <gtest/gtest.h>

#include <fstream>
#include <functional>
#include <iterator>

namespace dealii_raycast::detail
{
/// A pixel that tells where it is, and whose bytes are known.
inline Pixel pixel_at(int x, int y)
{
  return {{float(x % 251) / 255, float(y % 241) / 255, float((x + 3 * y) % 256) / 255},
          1,
          float(x + 4096 * y)};
}

/// An image of pixel_at() in square tiles, dealt out to all ranks but the second.
inline DistributedImage tiled_image(const Team &team, int width, int height, int side = 16)
{
  DistributedImage image;
  image.width = width;
  image.height = height;
  unsigned int count = 0;
  for (int y0 = 0; y0 < height; y0 += side)
    for (int x0 = 0; x0 < width; x0 += side)
      if (const unsigned int turn = ++count % team.size(); (turn == 1 ? 0 : turn) == team.rank())
      {
        ImageTile tile{{x0, y0, std::min(x0 + side, width), std::min(y0 + side, height)}, {}};
        for (int y = y0; y < tile.rect.y1; ++y)
          for (int x = x0; x < tile.rect.x1; ++x)
            tile.pixels.push_back(pixel_at(x, y));
        image.tiles.push_back(std::move(tile));
      }
  return image;
}

inline std::string contents(const std::string &file)
{
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

/// Runs @p work on rank 0 while the others wait.
inline void on_root(const Team &team, const std::function<void()> &work)
{
  team.together([] {});
  team.together([&] { team.rank() == 0 ? work() : void(); });
}

/// Expects the same Error on all ranks, with @p part in its text.
inline void expect_error(const Team &team, const std::string &part,
                         const std::function<void()> &call)
{
  std::string message = "no error";
  try
  {
    call();
  }
  catch (const Error &fault)
  {
    message = fault.what();
  }
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, message);
  std::string first = message;
  team.broadcast(first);
  EXPECT_EQ(message, first);
}
} // namespace dealii_raycast::detail
