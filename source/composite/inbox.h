#pragma once

#include "composite/ray_merger.h"

#include <map>

namespace dealii_raycast::detail
{
/// The fragments of one view that a writer has and has not yet used. They are handed out along the
/// Z curve, and freed behind that front, so that later messages and tiles reuse their memory.
class Inbox
{
public:
  void add(FragmentRun run);

  /// @p slice must outlive this object.
  void lend(Span<const Fragment> slice);

  /// Take out all fragments with keys below @p end. They last until free_taken().
  Slices take_before(std::uint64_t end);
  void free_taken() { taken.clear(); }

private:
  struct Entry
  {
    Span<const Fragment> rest;
    FragmentRun storage; ///< Empty if the fragments are lent.
  };

  std::multimap<std::uint64_t, Entry> entries; ///< By the first key of their rest.
  std::vector<FragmentRun> taken;
};
} // namespace dealii_raycast::detail
