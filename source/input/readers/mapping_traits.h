#pragma once

#include "input/elements/nodal_basis.h"
#include "input/readers/fe_field_degree.h"

#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q1.h>

#include <algorithm>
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
  using MappingFE = dealii::MappingFE<dim, spacedim>;
  const std::type_info &type = typeid(mapping);
  if constexpr (dim == spacedim)
    if (type == typeid(dealii::MappingCartesian<dim>))
      return Straight::everywhere;
  if (type == typeid(dealii::MappingQ1<dim, spacedim>))
    return Straight::everywhere;
  if (type == typeid(MappingFE))
    return static_cast<const MappingFE &>(mapping).get_degree() == 1 ? Straight::everywhere
                                                                     : Straight::on_flat_manifolds;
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

/// Zero if the mapping is not known to be a polynomial.
template <int dim, int spacedim>
unsigned int polynomial_degree(const dealii::Mapping<dim, spacedim> &mapping)
{
  return std::max({where_straight(mapping) == Straight::everywhere ? 1U : 0U,
                   degree_as<dealii::MappingQ<dim, spacedim>>(mapping),
                   degree_as<dealii::MappingFE<dim, spacedim>>(mapping), fe_field_degree(mapping)});
}
} // namespace dealii_raycast::detail
