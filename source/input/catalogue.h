#pragma once

#include "base/span.h"
#include "input/glyphs/point_set.h"

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// What the input offers to views.
struct Catalogue
{
  unsigned int dim = 3, spacedim = 3;
  std::vector<std::string> fields; ///< Every scalar that a view can name. The first is the default.
  std::vector<std::string> cell_data;

  /// The names of a vector field's components, or none for a scalar.
  std::function<std::vector<std::string>(const std::string &)> components;

  Span<const PointSet> point_sets;

  std::vector<std::string> point_names() const
  {
    std::vector<std::string> names;
    for (const PointSet &set : point_sets)
      names.push_back(set.name);
    return names;
  }
};
} // namespace dealii_raycast::detail
