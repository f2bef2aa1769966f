#pragma once

#include "input/glyphs/point_set.h"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The fields and the cell data that the views of a frame use. An Element holds just these, and the
/// position of a name in its list is its slot there.
struct FieldRequest
{
  std::vector<std::string> fields, cell_data;

  std::map<std::string, const PointSet *> point_sets = {}; ///< Those that the views draw, by name.

  /// The name must be in its list.
  unsigned int field_slot(const std::string &name) const
  {
    return std::find(fields.begin(), fields.end(), name) - fields.begin();
  }
  unsigned int cell_data_slot(const std::string &name) const
  {
    return std::find(cell_data.begin(), cell_data.end(), name) - cell_data.begin();
  }
};
} // namespace dealii_raycast::detail
