#pragma once

#include <p4est.h>
#include <p4est_communication.h>
#include <p4est_extended.h>
#include <p4est_search.h>
#include <p8est.h>
#include <p8est_communication.h>
#include <p8est_extended.h>
#include <p8est_search.h>

// These two headers declare their linkage from p4est 2.3 on, and then must not be wrapped.
#if P4EST_VERSION_MAJOR == 2 && P4EST_VERSION_MINOR < 3
extern "C"
{
#include <p4est_build.h>
#include <p8est_build.h>
}
#else
#include <p4est_build.h>
#include <p8est_build.h>
#endif

#include <array>

namespace dealii_raycast::detail
{
/// The names of p4est's types and functions for quadtrees and for octrees.
template <typename Raw>
struct P4estTraits;

template <>
struct P4estTraits<p4est_t>
{
  using Quadrant = p4est_quadrant_t;
  using Tree = p4est_tree_t;
  static constexpr int max_level = P4EST_MAXLEVEL;
  static constexpr std::array<p4est_qcoord_t Quadrant::*, 2> coordinates = {&Quadrant::x,
                                                                            &Quadrant::y};

  static constexpr auto assign_communicator = p4est_comm_parallel_env_assign;
  static constexpr auto search_local = p4est_search_local;
  static constexpr auto search_partition = p4est_search_partition;
  static constexpr auto build_new = p4est_build_new;
  static constexpr auto build_add = p4est_build_add;
  static constexpr auto build_complete = p4est_build_complete;
  static constexpr auto partition = p4est_partition_ext;
  static constexpr auto coarsen = p4est_coarsen;
  static constexpr auto destroy = p4est_destroy;
};

template <>
struct P4estTraits<p8est_t>
{
  using Quadrant = p8est_quadrant_t;
  using Tree = p8est_tree_t;
  static constexpr int max_level = P8EST_MAXLEVEL;
  static constexpr std::array<p4est_qcoord_t Quadrant::*, 3> coordinates = {
      &Quadrant::x, &Quadrant::y, &Quadrant::z};

  static constexpr auto assign_communicator = p8est_comm_parallel_env_assign;
  static constexpr auto search_local = p8est_search_local;
  static constexpr auto search_partition = p8est_search_partition;
  static constexpr auto build_new = p8est_build_new;
  static constexpr auto build_add = p8est_build_add;
  static constexpr auto build_complete = p8est_build_complete;
  static constexpr auto partition = p8est_partition_ext;
  static constexpr auto coarsen = p8est_coarsen;
  static constexpr auto destroy = p8est_destroy;
};
} // namespace dealii_raycast::detail
