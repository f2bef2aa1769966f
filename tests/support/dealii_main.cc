#include "mpi_tests.h"

#include <deal.II/base/mpi.h>

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return dealii_raycast::testing::run_tests_on_all_ranks(argc, argv);
}
