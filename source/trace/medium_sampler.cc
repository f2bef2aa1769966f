#include "trace/medium_sampler.h"

#include "optics/segment_algebra.h"
#include "trace/cell_probe.h"

namespace dealii_raycast::detail
{
namespace
{
using Form = UserOptics::Form;

template <typename Function>
void for_each_lane(unsigned int lanes, const Function &f)
{
  for (; lanes != 0; lanes &= lanes - 1)
    f(static_cast<unsigned int>(__builtin_ctz(lanes)));
}

bool fits_float(const Rgb &a, const Rgb &b)
{
  double size = 0;
  for (unsigned int c = 0; c < 3; ++c)
    size += std::abs(a[c]) + std::abs(b[c]);
  return size < 1e30;
}

Coefficients not_finite_medium(const SceneVolume &volume, const Scene &scene)
{
  const double beta = std::max(volume.table.nan_extinction, 20 / scene.domain_size);
  const Rgb &color = volume.table.nan_color;
  return {{beta, beta, beta}, {beta * color[0], beta * color[1], beta * color[2]}};
}
} // namespace

void MediumSampler::append(const UserOptics &medium, const Packet &packet, unsigned int lane,
                           double x)
{
  CellProbe probe(*job.element, *job.element_shape,
                  job.patch->to_element(job.chords.reference(lane, x)));
  append_sample(batch, medium, probe, packet.ray(lane, job.plan), job.chords.depth(lane, x),
                job.plan);
}

void MediumSampler::evaluate(const UserOptics &medium)
{
  first.assign(batch.points.size(), {});
  second.assign(batch.points.size(), {});
  medium.evaluate(batch, first, second);
}

void MediumSampler::add_coefficients(const Packet &packet, unsigned int lanes,
                                     Span<const PerLane<float>> places, Span<LaneOptics> sums)
{
  for (const VolumeJob &volume : job.volumes)
  {
    const std::optional<UserOptics> &medium = volume.volume->medium;
    if (!medium || medium->form != Form::coefficients)
      continue;

    start_batch(batch, *medium, *job.element);
    for (const PerLane<float> &x : places)
      for_each_lane(lanes, [&](unsigned int lane) { append(*medium, packet, lane, x[lane]); });
    evaluate(*medium);

    std::size_t i = 0;
    for (LaneOptics &sum : sums)
      for_each_lane(lanes,
                    [&](unsigned int lane)
                    {
                      const Coefficients value =
                          fits_float(first[i], second[i])
                              ? Coefficients{first[i], second[i]}
                              : not_finite_medium(*volume.volume, job.plan.scene);
                      for (unsigned int c = 0; c < 3; ++c)
                      {
                        sum.first[c][lane] += float(value.beta[c]);
                        sum.second[c][lane] += float(value.gamma[c]);
                      }
                      ++i;
                    });
  }
}

void MediumSampler::mix_segments(const Packet &packet, unsigned int lanes,
                                 const PerLane<float> &from, const PerLane<float> &to,
                                 LaneOptics &segment)
{
  const Chords &chords = job.chords;
  for (const VolumeJob &volume : job.volumes)
  {
    const std::optional<UserOptics> &medium = volume.volume->medium;
    if (!medium || medium->form == Form::coefficients)
      continue;

    start_batch(batch, *medium, *job.element);
    for_each_lane(lanes,
                  [&](unsigned int lane)
                  {
                    append(*medium, packet, lane, 0.5 * (from[lane] + to[lane]));
                    batch.lengths.push_back(0.5 * (to[lane] - from[lane]) *
                                            (chords.far[lane] - chords.near[lane]) *
                                            packet.block->stretch[packet.first_lane + lane]);
                  });
    evaluate(*medium);

    std::size_t i = 0;
    for_each_lane(lanes,
                  [&](unsigned int lane)
                  {
                    std::array<Segment, 2> both;
                    if (!fits_float(first[i], second[i]))
                      both[0] = to_segment(not_finite_medium(*volume.volume, job.plan.scene),
                                           batch.lengths[i]);
                    else
                      both[0] = medium->form == Form::segments
                                    ? Segment{first[i], second[i]}
                                    : toward_intensity(first[i], second[i]);
                    for (unsigned int c = 0; c < 3; ++c)
                    {
                      both[1].a[c] = segment.first[c][lane];
                      both[1].b[c] = segment.second[c][lane];
                    }

                    const Segment mixed = job.volumes.size() == 1 ? both[0] : superpose(both);
                    for (unsigned int c = 0; c < 3; ++c)
                    {
                      segment.first[c][lane] = float(mixed.a[c]);
                      segment.second[c][lane] = float(mixed.b[c]);
                    }
                    ++i;
                  });
  }
}
} // namespace dealii_raycast::detail
