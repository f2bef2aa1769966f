#pragma once

#include "extract/field_table.h"
#include "extract/input.h"
#include "extract/readers.h"

namespace dealii_raycast::detail
{
/// All that the elements of one frame are made from.
struct FrameInput
{
  std::unique_ptr<MeshReader> mesh;
  std::vector<NamedField> slots;

  /// By NamedField::vector. There are none for vectors that no slot uses.
  std::vector<std::unique_ptr<FieldReader>> vectors;

  std::vector<CellDataReader> cell_data;
  unsigned int interpolation_degree = 0; ///< Of magnitudes; zero to follow their components.
};

/// Collective; throws on all ranks together. @p tasks must outlive the result.
std::unique_ptr<FrameSource> make_frame(FrameInput input, const Team &team, const Tasks &tasks);
} // namespace dealii_raycast::detail
