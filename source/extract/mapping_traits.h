#pragma once

#include "extract/nodal_basis.h"

#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/petsc_block_vector.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/lac/vector.h>

#include <typeinfo>

namespace dealii_raycast::detail
{
/// Where a mapping is known to be multilinear in the triangulation's vertices. A class that users
/// derive can do anything, so only exact types count.
enum class Straight
{
  unknown,
  on_flat_manifolds,
  everywhere
};

template <int dim, int spacedim>
Straight where_straight(const dealii::Mapping<dim, spacedim> &mapping)
{
  using MappingQ = dealii::MappingQ<dim, spacedim>;
  const std::type_info &type = typeid(mapping);
  if constexpr (dim == spacedim)
    if (type == typeid(dealii::MappingCartesian<dim>))
      return Straight::everywhere;
  if (type == typeid(dealii::MappingQ1<dim, spacedim>))
    return Straight::everywhere;
  if (type == typeid(MappingQ))
    return static_cast<const MappingQ &>(mapping).get_degree() == 1 ? Straight::everywhere
                                                                    : Straight::on_flat_manifolds;
  return type == typeid(dealii::MappingManifold<dim, spacedim>) ? Straight::on_flat_manifolds
                                                                : Straight::unknown;
}

template <typename Derived, typename Base>
unsigned int degree_as(const Base &mapping)
{
  const auto *derived = dynamic_cast<const Derived *>(&mapping);
  return derived != nullptr ? derived->get_degree() : 0;
}

template <typename... Vectors, int dim, int spacedim>
unsigned int degree_as_fe_field(const dealii::Mapping<dim, spacedim> &mapping)
{
  return std::max({degree_as<dealii::MappingFEField<dim, spacedim, Vectors>>(mapping)...});
}

/// Zero if the mapping is not known to be a polynomial.
template <int dim, int spacedim>
unsigned int polynomial_degree(const dealii::Mapping<dim, spacedim> &mapping)
{
  using namespace dealii;
  namespace distributed = LinearAlgebra::distributed;
  return std::max({
    where_straight(mapping) == Straight::everywhere ? 1U : 0U,
        degree_as<MappingQ<dim, spacedim>>(mapping), degree_as<MappingFE<dim, spacedim>>(mapping),
        degree_as_fe_field<Vector<double>, Vector<float>, BlockVector<double>, BlockVector<float>,
                           distributed::Vector<double>, distributed::Vector<float>,
                           distributed::BlockVector<double>, distributed::BlockVector<float>>(
            mapping),
#ifdef DEAL_II_WITH_TRILINOS
        degree_as_fe_field<TrilinosWrappers::MPI::Vector, TrilinosWrappers::MPI::BlockVector>(
            mapping),
#endif
#if defined(DEAL_II_WITH_PETSC) && !defined(DEAL_II_PETSC_WITH_COMPLEX)
        degree_as_fe_field<PETScWrappers::MPI::Vector, PETScWrappers::MPI::BlockVector>(mapping),
#endif
  });
}
} // namespace dealii_raycast::detail
