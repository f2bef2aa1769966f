#pragma once

#include "input/elements/field_table.h"
#include "input/elements/readers.h"
#include "input/patches/patches.h"

#include <memory>

namespace dealii_raycast::detail
{
/// What attach_data_out() has taken.
struct PatchedMesh
{
  static constexpr std::uint32_t no_patch = ~std::uint32_t(0);

  Patches patches;
  FieldTable fields = {}; ///< They are the components of its first vector.

  /// If the patches are active cells: the patch of each, by its active cell index.
  std::optional<LargeVector<std::uint32_t>> of_active_cells = {};

  /// Otherwise each patch is a cell, as those of faces and of a multigrid level are. Each then has
  /// the numbers of MeshReader::boundary(), and the ranks are those of this team.
  ElementSet boundaries = {};
  Team team = {};
};

/// The patch of each cell, by its position among those that the rank owns.
using PatchIndices = std::shared_ptr<const LargeVector<std::uint32_t>>;

/// Takes the cells' shapes from their patches, and all else from @p topology. Without that, the
/// cells have no neighbours. @p mesh must outlive the results.
std::unique_ptr<MeshReader> make_patch_mesh_reader(const PatchedMesh &mesh, PatchIndices indices,
                                                   std::unique_ptr<MeshReader> topology);
std::unique_ptr<FieldReader> make_patch_field_reader(const PatchedMesh &mesh, PatchIndices indices);
} // namespace dealii_raycast::detail
