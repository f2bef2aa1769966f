#pragma once

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// One output of a vector or of a postprocessor, as the user declared it.
struct DeclaredComponent
{
  std::string name;
  unsigned int rank = 0; ///< 0 for a scalar, 1 for part of a vector, 2 for part of a tensor.
};

/// A scalar that a view can name.
struct NamedField
{
  std::string name;
  unsigned int vector = 0;     ///< Which call of add_data_vector() made it.
  unsigned int first = 0;      ///< The component. Imaginary parts follow all real parts.
  unsigned int n_combined = 0; ///< If positive, this is the magnitude of so many components.
};

/// The names of all fields, by the rules in docs/inputs.md.
class FieldTable
{
public:
  /// Add the names for the next vector. If the components' names were derived from a single one,
  /// that is @p common_name. Throws Error if a name is taken, or a declaration is incomplete.
  void add(const std::vector<DeclaredComponent> &components, const std::string &common_name,
           bool is_complex, unsigned int spacedim);

  std::vector<std::string> names() const;

  /// Throws Error if there is no such field.
  const NamedField &find(const std::string &name) const;

  /// The names of the components of a magnitude; otherwise nothing.
  std::vector<std::string> components(const std::string &name) const;

  /// Null if there is no such field.
  const NamedField *search(const std::string &name) const;

private:
  void add_name(const std::string &name, unsigned int first, unsigned int n_combined);

  std::vector<NamedField> fields;
  unsigned int n_vectors = 0;
};
} // namespace dealii_raycast::detail
