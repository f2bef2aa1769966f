#include "mpi_tests.h"

#include <gtest/gtest.h>
#include <mpi.h>

#include <iostream>

namespace dealii_raycast::testing
{
namespace
{
class FailurePrinter : public ::testing::EmptyTestEventListener
{
public:
  explicit FailurePrinter(int rank) : rank(rank) {}

  void OnTestPartResult(const ::testing::TestPartResult &result) override
  {
    if (result.failed())
      std::cerr << "[rank " << rank << "] " << result << std::flush;
  }

private:
  int rank;
};
} // namespace

int run_tests_on_all_ranks(int argc, char **argv)
{
  ::testing::InitGoogleTest(&argc, argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank != 0)
  {
    auto &listeners = ::testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter(rank));
  }
  int failed = RUN_ALL_TESTS() != 0;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return failed;
}
} // namespace dealii_raycast::testing
