#pragma once

#include <optional>

namespace dealii_raycast
{
/// How the work of a frame is spread over the ranks. These settings change its time and memory, and
/// its pictures only by rounding. They must be the same on all ranks. Every default is automatic.
struct PipelineSettings
{
  /// When the visible cells move to other ranks before they are traced.
  enum class Repartition
  {
    automatic, ///< If that is expected to save more time than it takes.
    always,
    never
  };

  /// Meshes other than `parallel::distributed::Triangulation` are always traced where they are.
  Repartition repartition = Repartition::automatic;

  /// The most cycles of coarsening, aggregation, repartition and transfer between tracing and
  /// compositing. They stop early when too few elements are left. They need a
  /// `parallel::distributed::Triangulation`.
  std::optional<unsigned int> n_coarsening_cycles;

  /// The most ranks that composite and write image tiles. It must be at least one, and is clamped
  /// to the number of ranks.
  std::optional<unsigned int> n_writers;
};
} // namespace dealii_raycast
