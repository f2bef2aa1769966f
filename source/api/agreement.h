#pragma once

#include "parallel/team.h"

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace dealii_raycast
{
struct RenderView;
}

namespace dealii_raycast::detail
{
/// A hash of numbers, texts and lists of them.
class Digest
{
public:
  Digest() = default;

  template <typename... Items>
  static Digest of(const Items &...items)
  {
    Digest digest;
    digest.add(items...);
    return digest;
  }

  template <typename... Items>
  void add(const Items &...items)
  {
    (add_one(items), ...);
  }

  /// Of 52 bits, so that a double holds it.
  std::uint64_t value() const { return state >> 12; }

private:
  template <typename T>
  void add_one(const std::optional<T> &item)
  {
    add_one(item.has_value());
    if (item)
      add_one(*item);
  }

  template <typename T>
  void add_one(const T &item)
  {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>)
      add_number(static_cast<double>(item));
    else
    {
      add_one(item.size());
      for (const auto &entry : item)
        add_one(entry);
    }
  }

  void add_number(double number)
  {
    number += 0.0; // Makes both zeros one.
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    state = (state ^ bits) * 0x9e3779b97f4a7c15U;
    state = (state ^ state >> 32) * 0xd6e8feb86659fd93U;
    state ^= state >> 32;
  }

  std::uint64_t state = 0x243f6a8885a308d3U;
};

/// Something that must be the same on all ranks.
struct Shared
{
  std::string name; ///< Completes "The ranks differ in ".
  Digest digest;
};

/// The parts of a view. Of functions, only their presence counts.
std::vector<Shared> shared_parts(const RenderView &view, std::size_t index);

/// Throws an Error on all ranks that names the first of @p items in which they differ. All ranks
/// pass the same number of items. Collective.
void check_agreement(const Team &team, const std::vector<Shared> &items);
} // namespace dealii_raycast::detail
