#pragma once

#include "base/error.h"

#include <deal.II/grid/tria.h>

#include <cstdint>
#include <list>

namespace dealii_raycast::detail
{
/// A triangulation, and a count of the changes to its cells. Moving vertices is no such change.
template <int dim, int spacedim>
class WatchedMesh
{
public:
  explicit WatchedMesh(const dealii::Triangulation<dim, spacedim> &triangulation)
      : triangulation(&triangulation)
  {
    auto &signals = triangulation.signals;
    for (auto *signal : {&signals.create, &signals.clear, &signals.post_refinement,
                         &signals.post_distributed_refinement,
                         &signals.post_distributed_repartition, &signals.post_distributed_load})
      connections.emplace_back(signal->connect([this] { ++n_changes; }));
  }

  /// Null once the triangulation has gone.
  const dealii::Triangulation<dim, spacedim> *get() const
  {
    return connections.front().connected() ? triangulation : nullptr;
  }

  std::uint64_t version() const { return n_changes; }

private:
  const dealii::Triangulation<dim, spacedim> *triangulation;
  std::list<boost::signals2::scoped_connection> connections;
  std::uint64_t n_changes = 0;
};

template <int dim, int spacedim>
void check_mesh(const dealii::Triangulation<dim, spacedim> *mesh)
{
  if (mesh == nullptr)
    throw Error("There is no mesh. Call attach_dof_handler() or attach_triangulation() first, "
                "and keep the triangulation until the picture is rendered.");
  if (mesh->n_levels() == 0)
    throw Error("The triangulation has no cells. Create the mesh first.");
}
} // namespace dealii_raycast::detail
