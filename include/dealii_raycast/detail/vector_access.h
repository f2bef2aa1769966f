#pragma once

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>
#include <deal.II/base/types.h>

#include <complex>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

/// Not for use outside the library.
namespace dealii_raycast::detail
{
using DoFIndices = std::vector<dealii::types::global_dof_index>;

/// Read access to a vector of any type that is not split into blocks.
struct VectorBlock
{
  dealii::types::global_dof_index size = 0;
  bool is_complex = false;

  /// The entries that this rank can read.
  std::function<dealii::IndexSet()> stored;

  /// Copy stored entries. A complex one takes two numbers.
  std::function<void(const DoFIndices &, double *)> read;
};

using VectorBlocks = std::vector<VectorBlock>;

template <template <typename> class Expression, typename T, typename = void>
inline constexpr bool compiles = false;
template <template <typename> class Expression, typename T>
inline constexpr bool compiles<Expression, T, std::void_t<Expression<T>>> = true;

template <typename V>
using BlockCount = decltype(std::declval<const V &>().n_blocks());
template <typename V>
using EpetraEntries = decltype(dealii::IndexSet(std::declval<const V &>().trilinos_partitioner()));
template <typename V>
using TpetraEntries =
    decltype(dealii::IndexSet(std::declval<const V &>().trilinos_vector().getMap()));
template <typename V>
using TpetraData = decltype(std::declval<const V &>().trilinos_vector().getData());
template <typename V>
using ReadByIterators = decltype(std::declval<const V &>().extract_subvector_to(
    std::declval<DoFIndices>().cbegin(), std::declval<DoFIndices>().cend(),
    std::declval<typename V::value_type *>()));
template <typename V>
using ReadByViews = decltype(std::declval<const V &>().extract_subvector_to(
    std::declval<dealii::ArrayView<const dealii::types::global_dof_index>>(),
    std::declval<dealii::ArrayView<typename V::value_type> &>()));

template <typename VectorType>
dealii::IndexSet stored_entries(const VectorType &vector)
{
  // A ghosted Trilinos vector need not know which entries it owns.
  if constexpr (compiles<EpetraEntries, VectorType>)
    if (vector.has_ghost_elements())
      return dealii::IndexSet(vector.trilinos_partitioner());
  if constexpr (compiles<TpetraEntries, VectorType>)
    if (vector.has_ghost_elements())
      return dealii::IndexSet(vector.trilinos_vector().getMap());
  return vector.locally_owned_elements();
}

template <typename VectorType>
void read_entries(const VectorType &vector, const DoFIndices &indices, double *result)
{
  using Number = typename VectorType::value_type;
  std::vector<Number> values(indices.size());
  if constexpr (compiles<ReadByIterators, VectorType>)
    vector.extract_subvector_to(indices.begin(), indices.end(), values.data());
  else if constexpr (compiles<ReadByViews, VectorType>)
  {
    dealii::ArrayView<Number> view(values);
    vector.extract_subvector_to(dealii::make_array_view(indices), view);
  }
  else
  {
    // Before deal.II 9.6, the Epetra and Tpetra wrappers have no ghosts and give no entries.
    const dealii::IndexSet owned = vector.locally_owned_elements();
    for (std::size_t i = 0; i < indices.size(); ++i)
      if constexpr (compiles<TpetraData, VectorType>)
        values[i] = vector.trilinos_vector().getData()[owned.index_within_set(indices[i])];
      else
        values[i] = vector.trilinos_vector()[0][owned.index_within_set(indices[i])];
  }
  for (const Number &value : values)
  {
    *result++ = std::real(value);
    if constexpr (!std::is_arithmetic_v<Number>)
      *result++ = std::imag(value);
  }
}

/// The result refers to @p vector.
template <typename VectorType>
VectorBlocks blocks_of(const VectorType &vector)
{
  VectorBlocks blocks;
  if constexpr (compiles<BlockCount, VectorType>)
    for (unsigned int b = 0; b < vector.n_blocks(); ++b)
      blocks.push_back(blocks_of(vector.block(b)).front());
  else
    blocks.push_back({static_cast<dealii::types::global_dof_index>(vector.size()),
                      !std::is_arithmetic_v<typename VectorType::value_type>,
                      [&vector] { return stored_entries(vector); },
                      [&vector](const DoFIndices &indices, double *result)
                      { read_entries(vector, indices, result); }});
  return blocks;
}

/// The DataVectorType of RaycastOut, of DataOut, or of any of its relatives.
struct VectorKind
{
  template <typename Enum, typename = decltype(Enum::type_cell_data)>
  VectorKind(Enum type) // NOLINT(google-explicit-constructor)
      : on_dofs(type == Enum::type_dof_data), on_cells(type == Enum::type_cell_data)
  {
  }

  bool on_dofs, on_cells;
};
} // namespace dealii_raycast::detail
