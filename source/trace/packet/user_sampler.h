#pragma once

#include "trace/packet/canvas.h"
#include "trace/patch/patch_job.h"

namespace dealii_raycast::detail
{
/// Asks the user's media and materials for their optics at points of the job's patch. The lanes are
/// bit masks. Results that are not finite become the layer's NaN colour.
class UserSampler
{
public:
  explicit UserSampler(const PatchJob &job) : job(job) {}

  /// Add the coefficients of all point media at each of @p points to the matching entry of @p sums.
  void add_coefficients(const PacketPlace &packet, unsigned int lanes,
                        Span<const LanePoints> points, Span<LaneOptics> sums);

  /// Mix all segment media into @p segment.
  void mix_segments(const PacketPlace &packet, unsigned int lanes, const LanePoints &middle,
                    const PerLane<float> &lengths, LaneOptics &segment);

  /// The transmission, from 0 to 1, and the intensity of a surface's material.
  LaneOptics material(const SceneSurface &surface, const PacketPlace &packet, unsigned int lanes,
                      const LanePoints &points, const LaneVectors &normals);

private:
  void start(const UserOptics &optics);
  void append(const UserOptics &optics, const PacketPlace &packet, unsigned int lanes,
              const LanePoints &points);
  void evaluate(const UserOptics &optics);

  const PatchJob &job;
  SampleBatch batch;
  std::vector<Rgb> first, second;
};
} // namespace dealii_raycast::detail
