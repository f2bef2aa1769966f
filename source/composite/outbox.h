#pragma once

#include "composite/ray_merger.h"

namespace dealii_raycast::detail
{
/// The messages for one route. Each is sorted, and none starts at a lower key than the one before.
/// Long slices are sent from where they lie. Short ones are merged, so that messages stay few.
class Outbox
{
public:
  Outbox() = default;

  /// What @p slices point to must outlive this object.
  Outbox(const Slices &slices, std::size_t fragments_per_message);

  Outbox(Outbox &&) = default;
  Outbox &operator=(Outbox &&) = default;

  const Slices &messages() const { return pieces; }

private:
  Slices pieces;
  FragmentRun merged;
};
} // namespace dealii_raycast::detail
