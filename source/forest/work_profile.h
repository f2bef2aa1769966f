#pragma once

#include "composite/phase_context.h"
#include "trace/tracer.h"

namespace dealii_raycast::detail
{
/// The expected work of any range of elements, summed over the views.
class WorkProfile
{
public:
  /// Preparing an element costs about as much as tracing this many rays through it.
  static constexpr double rays_per_setup = 16;

  /// What an element is likely to cost before anything is known of its fields, in rays.
  static double size_of(float n_rays) { return n_rays + rays_per_setup; }

  /// An empty profile, by which nothing takes any work.
  WorkProfile() = default;

  /// Asks the tracer about one element in each run whose sizes add up to @p sample_size, and scales
  /// the answer to the others. An element of that size or more is a run by itself.
  WorkProfile(const PhaseContext &context, const ElementSet &elements, Span<const float> n_rays,
              double sample_size);

  WorkEstimate of(std::size_t begin, std::size_t end) const;

private:
  /// The work of all elements before one. Between marks it grows evenly.
  struct Mark
  {
    std::size_t element = 0;
    WorkEstimate before;
  };

  WorkEstimate before(std::size_t element) const;

  std::vector<Mark> marks = {{}};
};
} // namespace dealii_raycast::detail
