#pragma once

#include "comm/team.h"
#include "input/readers/compatibility.h"

#include <deal.II/distributed/tria_base.h>

namespace dealii_raycast::detail
{
/// The ranks of a mesh. The team is serial if the mesh is, or if there is none. Collective.
template <int dim, int spacedim>
Team team_of(const dealii::Triangulation<dim, spacedim> *triangulation)
{
  if (dynamic_cast<const dealii::parallel::TriangulationBase<dim, spacedim> *>(triangulation))
    return Team(communicator_of(*triangulation));
  return {};
}
} // namespace dealii_raycast::detail
