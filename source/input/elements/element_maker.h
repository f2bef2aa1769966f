#pragma once

#include "base/tasks.h"
#include "input/elements/field_table.h"
#include "input/elements/input_cells.h"
#include "input/elements/readers.h"

namespace dealii_raycast::detail
{
/// All that the elements of one frame are made from.
struct InputReaders
{
  std::unique_ptr<MeshReader> mesh;
  std::vector<NamedField> slots;

  /// By NamedField::vector. There are none for vectors that no slot uses.
  std::vector<std::unique_ptr<FieldReader>> vectors;

  std::vector<CellDataReader> cell_data;
  unsigned int interpolation_degree = 0; ///< Of magnitudes; zero to follow their components.
};

/// Collective; throws on all ranks together. @p tasks must outlive the result.
std::unique_ptr<InputCells> make_input_cells(InputReaders input, const Team &team,
                                             const Tasks &tasks);
} // namespace dealii_raycast::detail
