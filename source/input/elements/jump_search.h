#pragma once

#include "input/elements/readers.h"
#include "scene/scene.h"

#include <unordered_map>

namespace dealii_raycast::detail
{
/// The numbers of the Jumps of those cells that have any.
using JumpsByCell = std::unordered_map<std::uint32_t, std::vector<double>>;

/// Adds the jumps of one field that a frame can show. @p nets has that field's degree and
/// coefficients for each owned cell, and holes for those that are not drawn. Collective.
void add_jumps(unsigned int slot, const JumpsWanted &wanted, const ElementSet &nets,
               const MeshReader &mesh, const Team &team, JumpsByCell &jumps);
} // namespace dealii_raycast::detail
