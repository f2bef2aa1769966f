#pragma once

#include "trace/patch_job.h"

namespace dealii_raycast::detail
{
/// Two numbers per channel and lane: absorption and emission, or A and B.
struct LaneOptics
{
  std::array<PerLane<float>, 3> first, second;
};

/// Asks the user's media for their optics on the job's chords. Results that are not finite become
/// the volume's NaN colour.
class MediumSampler
{
public:
  explicit MediumSampler(const PatchJob &job) : job(job) {}

  /// Add the coefficients of all point media at each of @p places to the matching entry of @p sums.
  void add_coefficients(const Packet &packet, unsigned int lanes, Span<const PerLane<float>> places,
                        Span<LaneOptics> sums);

  /// Mix all segment media between two places into @p segment.
  void mix_segments(const Packet &packet, unsigned int lanes, const PerLane<float> &from,
                    const PerLane<float> &to, LaneOptics &segment);

private:
  void append(const UserOptics &medium, const Packet &packet, unsigned int lane, double x);
  void evaluate(const UserOptics &medium);

  const PatchJob &job;
  SampleBatch batch;
  std::vector<Rgb> first, second;
};
} // namespace dealii_raycast::detail
