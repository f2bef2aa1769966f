#include "input/elements/field_table.h"

#include "base/error.h"
#include "base/messages.h"

namespace dealii_raycast::detail
{
namespace
{
/// The number of components, from @p first on, that form one vector, tensor or scalar. Scalars
/// that repeat a name are taken as a vector.
unsigned int group_size(const std::vector<DeclaredComponent> &components, unsigned int first,
                        unsigned int spacedim)
{
  const DeclaredComponent &head = components[first];
  const unsigned int wanted = head.rank == 1 ? spacedim : spacedim * spacedim;
  unsigned int n = 1;
  while (first + n < components.size() && components[first + n].rank == head.rank &&
         (head.rank == 0 ? components[first + n].name == head.name : n < wanted))
    ++n;
  if (head.rank > 0 && n < wanted)
    throw Error("The component \"" + head.name + "\" is declared as the start of a " +
                (head.rank == 1 ? "vector" : "tensor") + ", which needs " + std::to_string(wanted) +
                " such components in a row, but there are " + std::to_string(n) +
                ". Mend the DataComponentInterpretation.");
  return n;
}

/// The name that the components share, or else all of theirs, joined as in DataOut's VTU files.
std::string group_name(const DeclaredComponent *group, unsigned int n)
{
  std::string joined = group->name;
  bool shared = true;
  for (unsigned int k = 1; k < n; ++k)
  {
    joined += "__" + group[k].name;
    shared = shared && group[k].name == group->name;
  }
  return shared ? group->name : joined;
}

std::string indexed(const std::string &name, unsigned int k)
{
  return name + '[' + std::to_string(k) + ']';
}
} // namespace

void FieldTable::add(const std::vector<DeclaredComponent> &components,
                     const std::string &common_name, bool is_complex, unsigned int spacedim)
{
  const auto n_real = static_cast<unsigned int>(components.size());
  for (unsigned int first = 0, n = 0; first < n_real; first += n)
  {
    n = group_size(components, first, spacedim);
    const DeclaredComponent *group = &components[first];
    const std::string name =
        n == n_real && !common_name.empty() ? common_name : group_name(group, n);
    for (unsigned int part = 0; part < (is_complex ? 2 : 1); ++part)
    {
      const std::string suffix = !is_complex ? "" : part == 0 ? "_re" : "_im";
      const unsigned int start = first + part * n_real;
      add_name(name + suffix, start, n > 1 ? n : 0);
      for (unsigned int k = 0; n > 1 && k < n; ++k)
        add_name(indexed(name + suffix, k), start + k, 0);
      for (unsigned int k = 0; k < n; ++k)
        if (group[k].name != name && (k == 0 || group[k].name != group[k - 1].name))
          add_name(group[k].name + suffix, start + k, 0);
    }
  }
  ++n_vectors;
}

void FieldTable::add_name(const std::string &name, unsigned int first, unsigned int n_combined)
{
  if (name.empty())
    throw Error("A field's name is empty. Give each component a name.");
  if (search(name) != nullptr)
    throw Error("There is already a field called \"" + name +
                "\". Choose another name, or call clear_data_vectors() before adding it again.");
  fields.push_back({name, n_vectors, first, n_combined});
}

std::vector<std::string> FieldTable::names() const
{
  std::vector<std::string> result;
  result.reserve(fields.size());
  for (const NamedField &field : fields)
    result.push_back(field.name);
  return result;
}

const NamedField *FieldTable::search(const std::string &name) const
{
  for (const NamedField &field : fields)
    if (field.name == name)
      return &field;
  return nullptr;
}

const NamedField &FieldTable::find(const std::string &name) const
{
  if (const NamedField *field = search(name))
    return *field;
  throw Error("There is no field \"" + name + "\". The attached fields are: " + listed(names()) +
              '.');
}

std::vector<std::string> FieldTable::components(const std::string &name) const
{
  std::vector<std::string> result;
  if (const NamedField *field = search(name))
    for (unsigned int k = 0; k < field->n_combined; ++k)
      result.push_back(indexed(name, k));
  return result;
}
} // namespace dealii_raycast::detail
