#pragma once

#include "input/elements/readers.h"

namespace dealii_raycast::detail
{
/// For each selected cell, the mask of its faces that touch a cell which is not drawn. Only its
/// owner knows that of a ghost, since programs often select just their own cells. The result is
/// empty if all cells are drawn. Collective; throws on all ranks together.
LargeVector<std::uint8_t> exposed_faces(const MeshReader &mesh, const Team &team);
} // namespace dealii_raycast::detail
