#pragma once

#include <deal.II/base/config.h>
#include <deal.II/base/mpi.h>

// What differs between the releases of deal.II.
namespace dealii_raycast::detail
{
template <typename Mesh>
MPI_Comm communicator_of(const Mesh &mesh)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}
} // namespace dealii_raycast::detail
