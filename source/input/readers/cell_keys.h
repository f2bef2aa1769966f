#pragma once

#include "input/elements/readers.h"

#include <deal.II/grid/cell_id.h>

#include <cstring>

// A CellKey holds the bytes of a CellId's binary form, whose words differ between releases.
namespace dealii_raycast::detail
{
static_assert(sizeof(dealii::CellId::binary_type) <= sizeof(CellKey));

template <int dim>
CellKey key_of(const dealii::CellId &id)
{
  const dealii::CellId::binary_type binary = id.to_binary<dim>();
  CellKey key{};
  std::memcpy(key.data(), binary.data(), sizeof binary);
  return key;
}

inline dealii::CellId id_of(const CellKey &key)
{
  dealii::CellId::binary_type binary{};
  std::memcpy(binary.data(), key.data(), sizeof binary);
  return dealii::CellId{binary};
}
} // namespace dealii_raycast::detail
