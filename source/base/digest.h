#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <type_traits>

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

  /// So many bits fit in a double, in which ranks compare their digests.
  static constexpr unsigned int n_bits = 52;
  std::uint64_t value() const { return state >> (64 - n_bits); }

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

  /// Odd multipliers carry each bit upward, and the shifts bring the upper half down again.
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
} // namespace dealii_raycast::detail
