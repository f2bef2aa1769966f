#include "composite/tiling.h"

#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// Tiles are small enough for the cache and for threads, and several to a writer, for balance.
constexpr int largest_side = 128, smallest_side = 4;
constexpr std::uint64_t tiles_per_writer = 16;

/// Unless told otherwise, a writer gets at least this many rays, which keeps messages few.
constexpr std::uint64_t rays_per_writer = 4096;

/// Receiving and combining a fragment, against filling and storing a pixel.
constexpr std::uint64_t pixels_per_fragment = 2;

int tiles_along(unsigned int n_pixels, int side)
{
  return (int(n_pixels) + side - 1) / side;
}

std::uint64_t n_tiles(const std::vector<Scene> &scenes, int side)
{
  std::uint64_t n = 0;
  for (const Scene &scene : scenes)
    n += std::uint64_t(tiles_along(scene.projection.width, side)) *
         tiles_along(scene.projection.height, side);
  return n;
}

std::uint64_t automatic_writers(const std::vector<Scene> &scenes)
{
  std::uint64_t n_rays = 0;
  for (const Scene &scene : scenes)
    n_rays += scene.projection.all_rays().area();
  return n_rays / rays_per_writer;
}
} // namespace

Tiling::Grid::Grid(const Projection &projection, int side)
    : side(side), samples(int(projection.samples)), nx(tiles_along(projection.width, side)),
      ny(tiles_along(projection.height, side)), writers(index(nx, ny) + 1)
{
  const Rect image{0, 0, int(projection.width), int(projection.height)};
  const auto rays_per_pixel = std::uint64_t(samples) * samples;
  tiles.reserve(std::size_t(nx) * ny);
  for (int y = 0; y < image.y1; y += side)
    for (int x = 0; x < image.x1; x += side)
    {
      const std::uint64_t first = morton_index(x, y);
      tiles.push_back(
          {intersection({x, y, x + side, y + side}, image),
           {first * rays_per_pixel, (first + std::uint64_t(side) * side) * rays_per_pixel},
           0});
    }
  std::sort(tiles.begin(), tiles.end(),
            [](const Tile &a, const Tile &b) { return a.keys.begin < b.keys.begin; });
}

Rect Tiling::Grid::cells_under(const Rect &rays) const
{
  const int step = side * samples;
  const Rect inside = intersection(rays, {0, 0, nx * step, ny * step});
  if (inside.empty())
    return {};
  return {inside.x0 / step, inside.y0 / step, (inside.x1 - 1) / step + 1,
          (inside.y1 - 1) / step + 1};
}

std::vector<std::int64_t> Tiling::Grid::depths(Span<const Rect> footprints) const
{
  // Mark the corners of each footprint, and sum along both directions.
  std::vector<std::int64_t> depth(writers.size());
  for (const Rect &rays : footprints)
  {
    const Rect cells = cells_under(rays);
    ++depth[index(cells.x0, cells.y0)];
    --depth[index(cells.x1, cells.y0)];
    --depth[index(cells.x0, cells.y1)];
    ++depth[index(cells.x1, cells.y1)];
  }
  for (int y = 0; y < ny; ++y)
  {
    std::int64_t in_row = 0;
    for (int x = 0; x < nx; ++x)
    {
      in_row += depth[index(x, y)];
      depth[index(x, y)] = in_row + (y > 0 ? depth[index(x, y - 1)] : 0);
    }
  }
  return depth;
}

Tiling::Tiling(const std::vector<Scene> &scenes, const Footprints &footprints, unsigned int n_ranks,
               std::optional<unsigned int> most_writers)
{
  const std::uint64_t wanted = std::clamp<std::uint64_t>(
      most_writers ? *most_writers : automatic_writers(scenes), 1, n_ranks);
  int side = largest_side;
  while (side > smallest_side && n_tiles(scenes, side) < tiles_per_writer * wanted)
    side /= 2;
  writer_count = static_cast<unsigned int>(std::min(wanted, n_tiles(scenes, side)));

  for (const Scene &scene : scenes)
    grids.emplace_back(scene.projection, side);
  if (writer_count > 1)
    assign(loads(footprints), n_ranks);
}

std::vector<std::uint64_t> Tiling::loads(const Footprints &footprints) const
{
  // The fragments are spread over the tiles as the footprints are.
  std::vector<std::uint64_t> load;
  for (std::size_t view = 0; view < grids.size(); ++view)
  {
    const Grid &grid = grids[view];
    const std::vector<std::int64_t> depths = grid.depths(footprints.rays(view));
    for (const Tile &tile : grid.tiles)
      load.push_back(depths[grid.index(tile)] * grid.samples * grid.samples);
  }
  const std::uint64_t all_depths = std::accumulate(load.begin(), load.end(), std::uint64_t(1));

  auto next = load.begin();
  for (const Grid &grid : grids)
    for (const Tile &tile : grid.tiles)
    {
      *next =
          tile.pixels.area() + *next * pixels_per_fragment * footprints.n_fragments / all_depths;
      ++next;
    }
  return load;
}

void Tiling::assign(const std::vector<std::uint64_t> &loads, unsigned int n_ranks)
{
  const std::uint64_t total = std::accumulate(loads.begin(), loads.end(), std::uint64_t(0));
  std::uint64_t before = 0, writer = 0;
  std::size_t i = 0;
  for (Grid &grid : grids)
    for (Tile &tile : grid.tiles)
    {
      // Move on by one writer at most, and in time for each to get a tile.
      const bool has_its_share = (before + loads[i] / 2) * writer_count >= (writer + 1) * total;
      const bool others_need_the_rest = loads.size() - i < writer_count - writer;
      if (i > 0 && writer + 1 < writer_count && (has_its_share || others_need_the_rest))
        ++writer;

      // Writers are spread over the ranks, and so over the nodes of a cluster.
      tile.writer = static_cast<unsigned int>(writer * n_ranks / writer_count);
      grid.writers[grid.index(tile)] = tile.writer;
      before += loads[i++];
    }
}

Span<const Tile> Tiling::tiles(std::size_t view, unsigned int writer) const
{
  const Span<const Tile> all = grids[view].tiles;
  const Tile *const begin = std::partition_point(
      all.begin(), all.end(), [writer](const Tile &tile) { return tile.writer < writer; });
  const Tile *const end = std::partition_point(
      begin, all.end(), [writer](const Tile &tile) { return tile.writer == writer; });
  return {begin, std::size_t(end - begin)};
}

KeyRange Tiling::keys(std::size_t view, unsigned int writer) const
{
  const Span<const Tile> own = tiles(view, writer);
  return own.empty() ? KeyRange() : KeyRange{own[0].keys.begin, own[own.size() - 1].keys.end};
}

Rect Tiling::rays(std::size_t view, unsigned int writer) const
{
  Rect pixels;
  for (const Tile &tile : tiles(view, writer))
    pixels = hull(pixels, tile.pixels);
  const int s = grids[view].samples;
  return {pixels.x0 * s, pixels.y0 * s, pixels.x1 * s, pixels.y1 * s};
}
} // namespace dealii_raycast::detail
