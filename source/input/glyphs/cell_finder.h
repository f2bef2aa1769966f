#pragma once

#include "comm/sparse_exchange.h"
#include "geometry/box_tree.h"
#include "input/glyphs/open_cell.h"

#include <cstring>
#include <type_traits>

namespace dealii_raycast::detail
{
/// A reference point in one of this rank's cells.
struct Place
{
  std::uint32_t cell = 0;
  Vec3 x;

  /// Of several cells that hold a point, the one with the most merit has it. That depends on the
  /// cells alone, and so not on the partition.
  std::array<double, 2> merit{};
  bool is_sure = false; ///< The point is inside, where no other cell can hold it.
};

/// Finds the cells that hold points, on whichever rank they are. A rank knows only its own cells,
/// and a box around those of each other rank.
class CellFinder
{
public:
  /// Collective.
  CellFinder(InputCells &source, const Team &team);

  /// A point may lie outside its cell by this much, in reference coordinates.
  static constexpr double tolerance = 3e-7;

  /// Looks among this rank's cells. A point may lie up to @p reach beside a line or a surface.
  std::optional<Place> find(const Vec3 &point, double reach);

  /// Whether no other rank can do better than what find() has given.
  bool is_final(const Vec3 &point, double reach, const std::optional<Place> &place);

  /// Takes each item to the rank that has its `point`, and there calls @p use with the item and its
  /// Place. For an item outside the mesh, it is called at home, without one. Items consist of
  /// doubles. Collective.
  template <typename Item, typename Use>
  void hand_over(const LargeVector<Item> &items, double reach, const Use &use)
  {
    static_assert(std::is_trivially_copyable_v<Item> && sizeof(Item) % sizeof(double) == 0);
    constexpr std::size_t size = sizeof(Item) / sizeof(double);
    std::vector<Claim> claims;
    for (std::size_t i = 0; i < items.size(); ++i)
      if (const std::optional<Place> place = find(items[i].point, reach);
          is_final(items[i].point, reach, place))
        use(items[i], place);
      else
        claims.push_back({i, items[i].point, place, team.rank()});
    if (team.size() == 1)
      return;

    settle(claims, reach);
    Mail mail;
    for (const Claim &claim : claims)
      if (claim.rank == team.rank())
        use(items[claim.item], claim.place);
      else
      {
        LargeVector<double> &numbers = mail[claim.rank];
        numbers.resize(numbers.size() + size);
        std::memcpy(&numbers[numbers.size() - size], &items[claim.item], sizeof(Item));
      }
    for (const auto &[rank, numbers] : deliver(mail, team))
      for (std::size_t at = 0; at < numbers.size(); at += size)
      {
        Item item;
        std::memcpy(reinterpret_cast<std::byte *>(&item), &numbers[at], sizeof(Item));
        use(item, find(item.point, reach));
      }
  }

  InputCells &source;
  const Team &team;

private:
  struct Claim
  {
    std::size_t item;
    Vec3 point;
    std::optional<Place> place;
    unsigned int rank;
  };

  std::optional<Place> place_in(std::uint32_t cell, const Vec3 &point, double reach);

  /// Asks the other ranks, and gives each claim to the best. Collective.
  void settle(std::vector<Claim> &claims, double reach);

  Span<const Box> boxes;
  BoxTree cells;
  std::vector<Box> rank_boxes;
  BoxTree ranks;
  OpenCell open;
  std::vector<std::uint32_t> candidates;
};
} // namespace dealii_raycast::detail
