#include "forest/work_profile.h"

namespace dealii_raycast::detail
{
namespace
{
/// For the tracer to find that an element does not show.
constexpr double nanoseconds_per_look = 20;
constexpr std::size_t samples_per_task = 256;

/// One element that stands for those from the end of the run before to `end`.
struct Sample
{
  std::size_t element = 0, end = 0;
  double scale = 1; ///< The size of the run over that of the element.
  WorkEstimate estimate;
};

/// Each element is chosen with a chance in proportion to its size. The golden ratio keeps the
/// choice out of step with the children of a tree.
std::vector<Sample> choose_samples(Span<const float> n_rays, double sample_size)
{
  const auto size_of = [&](std::size_t i) { return WorkProfile::size_of(n_rays[i]); };
  std::vector<Sample> samples;
  constexpr double golden_section = 0.6180339887498949; // (sqrt(5) - 1) / 2
  double place = 0;
  for (std::size_t begin = 0, end = 0; begin < n_rays.size(); begin = end)
  {
    double size = size_of(end++);
    while (end < n_rays.size() && size + size_of(end) <= sample_size)
      size += size_of(end++);

    place = std::fmod(place + golden_section, 1.);
    std::size_t chosen = begin;
    for (double left = place * size; chosen + 1 < end && left > size_of(chosen); ++chosen)
      left -= size_of(chosen);
    samples.push_back({chosen, end, size / size_of(chosen), {}});
  }
  return samples;
}

void ask_tracer(const Scene &scene, const ElementSet &elements, const Tasks &tasks,
                std::vector<Sample> &samples)
{
  const Tracer tracer(scene);
  tasks.for_each((samples.size() + samples_per_task - 1) / samples_per_task,
                 [&](std::size_t task)
                 {
                   const std::size_t end = std::min((task + 1) * samples_per_task, samples.size());
                   for (std::size_t i = task * samples_per_task; i < end; ++i)
                   {
                     const WorkEstimate found = tracer.estimate(elements[samples[i].element]);
                     samples[i].estimate.nanoseconds += nanoseconds_per_look;
                     if (!std::isfinite(found.n_segments + found.nanoseconds))
                       continue;
                     samples[i].estimate.n_segments += found.n_segments;
                     samples[i].estimate.nanoseconds += found.nanoseconds;
                   }
                 });
}
} // namespace

WorkProfile::WorkProfile(const PhaseContext &context, const ElementSet &elements,
                         Span<const float> n_rays, double sample_size)
{
  std::vector<Sample> samples = choose_samples(n_rays, sample_size);
  for (const Scene &scene : context.scenes)
    ask_tracer(scene, elements, context.tasks, samples);

  for (const Sample &sample : samples)
  {
    const WorkEstimate sum = marks.back().before;
    marks.push_back({sample.end,
                     {sum.n_segments + sample.scale * sample.estimate.n_segments,
                      sum.nanoseconds + sample.scale * sample.estimate.nanoseconds}});
  }
}

WorkEstimate WorkProfile::before(std::size_t element) const
{
  const auto next = std::partition_point(marks.begin(), marks.end(),
                                         [element](const Mark &m) { return m.element <= element; });
  const Mark &last = next[-1];
  if (next == marks.end())
    return last.before;
  const double w = double(element - last.element) / double(next->element - last.element);
  return {last.before.n_segments + w * (next->before.n_segments - last.before.n_segments),
          last.before.nanoseconds + w * (next->before.nanoseconds - last.before.nanoseconds)};
}

WorkEstimate WorkProfile::of(std::size_t begin, std::size_t end) const
{
  const WorkEstimate lower = before(begin), upper = before(end);
  return {std::max(upper.n_segments - lower.n_segments, 0.),
          std::max(upper.nanoseconds - lower.nanoseconds, 0.)};
}
} // namespace dealii_raycast::detail
