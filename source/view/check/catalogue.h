#pragma once

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// What the input offers to views.
struct Catalogue
{
  unsigned int dim = 3;
  std::vector<std::string> fields, cell_data;

  /// The names of a vector field's components, or none for a scalar.
  std::function<std::vector<std::string>(const std::string &)> components;
};
} // namespace dealii_raycast::detail
