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
      ny(tiles_along(projection.height, side)), shares(index(nx, ny) + 1)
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
  std::vector<std::int64_t> depth(shares.size());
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
    cut_into_shares(loads(footprints));
  choose_writers(footprints, n_ranks);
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

void Tiling::cut_into_shares(const std::vector<std::uint64_t> &loads)
{
  const std::uint64_t total = std::accumulate(loads.begin(), loads.end(), std::uint64_t(0));
  std::uint64_t before = 0;
  unsigned int share = 0;
  std::size_t i = 0;
  for (Grid &grid : grids)
    for (Tile &tile : grid.tiles)
    {
      // Move on by one share at most, and in time for each to get a tile.
      const bool is_full = (before + loads[i] / 2) * writer_count >= (share + 1) * total;
      const bool others_need_the_rest = loads.size() - i < writer_count - share;
      if (i > 0 && share + 1 < writer_count && (is_full || others_need_the_rest))
        ++share;
      tile.share = grid.shares[grid.index(tile)] = share;
      before += loads[i++];
    }
}

/// Writers take the
/// shares in the order in which their own footprints lie along the curve, so that many fragments
/// stay put.
void Tiling::choose_writers(const Footprints &footprints, unsigned int n_ranks)
{
  struct Place
  {
    std::uint64_t sum = 0, weight = 1;
  };
  std::map<unsigned int, Place> places;
  for (unsigned int i = 0; i < writer_count; ++i)
    places[writer_rank(i, writer_count, n_ranks)] = {};

  for (std::size_t view = 0; view < grids.size(); ++view)
    for (std::size_t block = 0; block < footprints.owners.size(); ++block)
    {
      const Grid &grid = grids[view];
      const Rect cells = grid.cells_under(footprints.rays(view)[block]);
      const auto place = places.lower_bound(footprints.owners[block].first);
      if (cells.empty() || place == places.end() || place->first > footprints.owners[block].last)
        continue;
      for (int y = cells.y0; y < cells.y1; ++y)
        for (int x = cells.x0; x < cells.x1; ++x)
          place->second.sum += grid.shares[grid.index(x, y)];
      place->second.weight += cells.area();
    }

  std::vector<std::pair<std::uint64_t, unsigned int>> order;
  order.reserve(places.size());
  constexpr std::uint64_t steps_per_share = 256; // The mean is an integer, for all ranks to agree.
  for (const auto &[rank, place] : places)
    order.emplace_back(steps_per_share * place.sum / place.weight, rank);
  std::sort(order.begin(), order.end());
  for (const auto &[position, rank] : order)
  {
    share_of_writer[rank] = static_cast<unsigned int>(writer_of_share.size());
    writer_of_share.push_back(rank);
  }
}

Span<const Tile> Tiling::tiles(std::size_t view, unsigned int writer) const
{
  const auto found = share_of_writer.find(writer);
  if (found == share_of_writer.end())
    return {};
  const unsigned int share = found->second;
  const Span<const Tile> all = grids[view].tiles;
  const Tile *const begin = std::partition_point(
      all.begin(), all.end(), [share](const Tile &tile) { return tile.share < share; });
  const Tile *const end = std::partition_point(
      begin, all.end(), [share](const Tile &tile) { return tile.share == share; });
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
