#include "base/large_vector.h"

#include "base/memory_room.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>
#include <new>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>
#define RAYCAST_HUGE_PAGES
#endif

namespace dealii_raycast::detail
{
namespace
{
constexpr std::align_val_t alignment{64};

#ifdef RAYCAST_HUGE_PAGES
constexpr std::size_t huge_page = std::size_t(2) << 20, least_region = 32 * huge_page;

/// Smaller blocks come from the heap.
constexpr std::size_t least_block = std::size_t(16) << 10;

std::size_t round_up(std::size_t n, std::size_t unit)
{
  return (n + unit - 1) / unit * unit;
}

/// A mapping from which blocks are cut, each from the first gap that fits.
class Region
{
public:
  explicit Region(std::size_t size) : size(size)
  {
    blocks.reserve(1); // A region that stayed empty would never be freed.
    void *const memory =
        mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
      throw std::bad_alloc();
    mapping = static_cast<std::byte *>(memory);
    const auto address = reinterpret_cast<std::uintptr_t>(mapping);
    first = mapping + (round_up(address, huge_page) - address);
    madvise(first, size, MADV_HUGEPAGE); // Only a wish: small pages work too.
  }
  Region(const Region &) = delete;
  Region &operator=(const Region &) = delete;
  ~Region() { munmap(mapping, size + huge_page); }

  bool empty() const { return blocks.empty(); }
  bool holds(const std::byte *block) const
  {
    return std::less_equal<>()(first, block) && std::less<>()(block, first + size);
  }

  /// Null if there is no room.
  std::byte *allocate(std::size_t n)
  {
    if (n > size - n_used)
      return nullptr;
    std::size_t begin = 0;
    auto next = blocks.begin();
    for (; next != blocks.end() && next->begin - begin < n; ++next)
      begin = next->end;
    if (size - begin < n)
      return nullptr;
    blocks.insert(next, {begin, begin + n});
    n_used += n;
    return first + begin;
  }

  void free(const std::byte *memory) noexcept
  {
    const auto found =
        std::lower_bound(blocks.begin(), blocks.end(), std::size_t(memory - first),
                         [](const Block &block, std::size_t at) { return block.begin < at; });
    const Block freed = *found;
    const auto next = blocks.erase(found);
    n_used -= freed.end - freed.begin;

    // Give back the pages that this leaves unused, but for the first of the gap: the next block
    // goes there.
    const Block gap = {next == blocks.begin() ? 0 : next[-1].end,
                       next == blocks.end() ? size : next->begin};
    const std::size_t begin =
        std::max(round_up(gap.begin, huge_page) + huge_page, freed.begin / huge_page * huge_page);
    const std::size_t end =
        std::min(gap.end / huge_page * huge_page, round_up(freed.end, huge_page) + huge_page);
    if (begin < end && !empty())
      madvise(first + begin, end - begin, MADV_DONTNEED);
  }

private:
  struct Block
  {
    std::size_t begin, end;
  };

  std::size_t size, n_used = 0;
  std::byte *mapping = nullptr, *first = nullptr;
  std::vector<Block> blocks; ///< Sorted.
};

/// Linux promises more memory than it has, and kills a program that then touches it. So whenever
/// the blocks have grown by a small share of what was left, this looks at what is left now.
class RoomWatch
{
public:
  void check(std::size_t n)
  {
    if (double(n) > allowance)
    {
      const double left = shared_room().bytes - double(n);
      if (left < least_step)
        throw std::bad_alloc();
      step = std::max(left / most_ranks_on_a_node, least_step);
      allowance = double(n) + step;
    }
    allowance -= double(n);
  }

  void note_freed(std::size_t n) { allowance = std::min(allowance + double(n), step); }

private:
  static constexpr double least_step = 8 << 20, most_ranks_on_a_node = 256;
  double step = least_step, allowance = least_step;
};

struct Regions
{
  std::mutex mutex;
  RoomWatch watch;
  std::list<Region> all;
};

/// Never destroyed, since a user's static objects may still free their pictures at exit.
Regions &regions()
{
  static Regions &the_regions = *new Regions;
  return the_regions;
}
#endif
} // namespace

std::byte *allocate_large(std::size_t n_bytes)
{
#ifdef RAYCAST_HUGE_PAGES
  if (n_bytes >= least_block)
  {
    const std::size_t n = round_up(n_bytes, std::size_t(alignment));
    auto &[mutex, watch, all] = regions();
    const std::lock_guard<std::mutex> lock(mutex);
    watch.check(n);
    for (Region &region : all)
      if (std::byte *const block = region.allocate(n))
        return block;
    return all.emplace_back(std::max(least_region, round_up(n, huge_page))).allocate(n);
  }
#endif
  return static_cast<std::byte *>(::operator new(n_bytes, alignment));
}

void free_large(std::byte *block, [[maybe_unused]] std::size_t n_bytes) noexcept
{
#ifdef RAYCAST_HUGE_PAGES
  if (n_bytes >= least_block)
  {
    auto &[mutex, watch, all] = regions();
    const std::lock_guard<std::mutex> lock(mutex);
    const auto region =
        std::find_if(all.begin(), all.end(), [block](const Region &r) { return r.holds(block); });
    region->free(block);
    watch.note_freed(n_bytes);
    if (region->empty())
      all.erase(region);
    return;
  }
#endif
  ::operator delete(block, alignment);
}
} // namespace dealii_raycast::detail
