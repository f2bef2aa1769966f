#pragma once

#include <cstddef>
#include <vector>

namespace dealii_raycast::detail
{
/// Memory that is aligned to 64 bytes. On Linux, large blocks lie in transparent huge pages: a
/// frame touches some 100 MB once, and faulting that in by small pages can cost as much as tracing
/// it. Throws std::bad_alloc rather than go past shared_room(). Nothing is kept once all blocks are
/// freed. Thread-safe.
std::byte *allocate_large(std::size_t n_bytes);
void free_large(std::byte *block, std::size_t n_bytes) noexcept;

template <typename T>
struct LargeAllocator
{
  using value_type = T;

  LargeAllocator() = default;
  template <typename U>
  LargeAllocator(const LargeAllocator<U> &)
  {
  }

  T *allocate(std::size_t n) { return reinterpret_cast<T *>(allocate_large(n * sizeof(T))); }
  void deallocate(T *block, std::size_t n) noexcept
  {
    free_large(reinterpret_cast<std::byte *>(block), n * sizeof(T));
  }

  bool operator==(const LargeAllocator &) const { return true; }
  bool operator!=(const LargeAllocator &) const { return false; }
};

/// For all that grows with the cells or the pixels.
template <typename T>
using LargeVector = std::vector<T, LargeAllocator<T>>;
} // namespace dealii_raycast::detail
