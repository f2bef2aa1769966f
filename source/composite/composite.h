#pragma once

#include "base/image.h"
#include "composite/backdrop.h"
#include "composite/exchange.h"
#include "composite/footprints.h"
#include "composite/phase_context.h"

#include <optional>

namespace dealii_raycast::detail
{
/// The last phase: fragments go to the writers of their tiles, and become pixels there.
class Compositor
{
public:
  /// Starts the phase's clock.
  explicit Compositor(PhaseContext &context);

  /// @p runs has this rank's fragments for each view. Collective: they are all that is sent,
  /// between two agreements on errors.
  std::vector<DistributedImage> run(std::vector<std::vector<FragmentRun>> runs,
                                    const Footprints &footprints,
                                    const std::vector<Backdrop> &backdrops);

private:
  DistributedImage shade(std::size_t view, Span<const Tile> tiles, Inbox &inbox,
                         const Backdrop &backdrop);

  PhaseContext &context;
  std::optional<Exchange> exchange;
};
} // namespace dealii_raycast::detail
