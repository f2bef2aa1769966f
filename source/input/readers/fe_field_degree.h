#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/petsc_block_vector.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/lac/vector.h>

#if !DEAL_II_VERSION_GTE(9, 6, 0)
#include <deal.II/lac/la_vector.h>
#endif
#if defined(DEAL_II_WITH_TRILINOS) && __has_include(<deal.II/lac/trilinos_epetra_vector.h>) &&     \
    (defined(DEAL_II_TRILINOS_WITH_EPETRA) || !DEAL_II_VERSION_GTE(9, 8, 0))
#define RAYCAST_HAVE_EPETRA_VECTOR
#include <deal.II/lac/trilinos_epetra_vector.h>
#endif
#ifdef DEAL_II_TRILINOS_WITH_TPETRA
#include <deal.II/lac/trilinos_tpetra_vector.h>
#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/lac/trilinos_tpetra_block_vector.h>
#endif
#endif

#include <algorithm>

// MappingFEField is a class of its own for each type of vector, so all must be asked in turn.
namespace dealii_raycast::detail
{
/// Does without get_degree(), which deal.II's library has only for the vectors that it was
/// configured with. Its headers do not say which those are.
template <int dim, int spacedim, typename VectorType>
struct FEFieldDegree : dealii::MappingFEField<dim, spacedim, VectorType>
{
  static unsigned int of(const dealii::Mapping<dim, spacedim> &mapping)
  {
    using Field = dealii::MappingFEField<dim, spacedim, VectorType>;
    const auto *field = dynamic_cast<const Field *>(&mapping);
    return field != nullptr ? (field->*&FEFieldDegree::euler_dof_handler)->get_fe().degree : 0;
  }
};

template <typename... Vectors, int dim, int spacedim>
unsigned int degree_over(const dealii::Mapping<dim, spacedim> &mapping)
{
  return std::max({FEFieldDegree<dim, spacedim, Vectors>::of(mapping)...});
}

template <typename Number, int dim, int spacedim>
unsigned int degree_over_vectors_of(const dealii::Mapping<dim, spacedim> &mapping)
{
  using namespace dealii;
  using namespace LinearAlgebra;
  unsigned int degree =
      degree_over<dealii::Vector<Number>, dealii::BlockVector<Number>, distributed::Vector<Number>,
                  distributed::BlockVector<Number>>(mapping);
#if !DEAL_II_VERSION_GTE(9, 6, 0)
  degree = std::max(degree, degree_over<LinearAlgebra::Vector<Number>>(mapping));
#endif
#ifdef DEAL_II_TRILINOS_WITH_TPETRA
  degree = std::max(degree, degree_over<TpetraWrappers::Vector<Number>>(mapping));
#if DEAL_II_VERSION_GTE(9, 7, 0)
  degree = std::max(
      degree, degree_over<TpetraWrappers::BlockVector<Number>,
                          TpetraWrappers::Vector<Number, MemorySpace::Default>,
                          TpetraWrappers::BlockVector<Number, MemorySpace::Default>>(mapping));
#endif
#endif
  return degree;
}

/// Zero if the mapping is no MappingFEField.
template <int dim, int spacedim>
unsigned int fe_field_degree(const dealii::Mapping<dim, spacedim> &mapping)
{
  using namespace dealii;
  unsigned int degree =
      std::max(degree_over_vectors_of<double>(mapping), degree_over_vectors_of<float>(mapping));
#ifdef DEAL_II_WITH_TRILINOS
  degree = std::max(
      degree,
      degree_over<TrilinosWrappers::MPI::Vector, TrilinosWrappers::MPI::BlockVector>(mapping));
#endif
#ifdef RAYCAST_HAVE_EPETRA_VECTOR
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
  degree = std::max(degree, degree_over<LinearAlgebra::EpetraWrappers::Vector>(mapping));
#pragma GCC diagnostic pop
#endif
#if defined(DEAL_II_WITH_PETSC) && !defined(DEAL_II_PETSC_WITH_COMPLEX)
  degree = std::max(
      degree, degree_over<PETScWrappers::MPI::Vector, PETScWrappers::MPI::BlockVector>(mapping));
#endif
  return degree;
}
} // namespace dealii_raycast::detail
