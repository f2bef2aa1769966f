#include "mpi_tests.h"

#include <mpi.h>

int main(int argc, char **argv)
{
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  const int failed = dealii_raycast::testing::run_tests_on_all_ranks(argc, argv);
  MPI_Finalize();
  return failed;
}
