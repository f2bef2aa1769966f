#pragma once

namespace dealii_raycast::testing
{
/// Runs all GoogleTest tests on every rank of MPI_COMM_WORLD. Rank 0 prints the usual report, and
/// the others only their failures. Returns 1 on all ranks if a test failed on any. Collective.
int run_tests_on_all_ranks(int argc, char **argv);
} // namespace dealii_raycast::testing
