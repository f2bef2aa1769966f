#include "trace/packet/user_sampler.h"

#include "base/bits.h"
#include "base/floats.h"
#include "optics/segment_algebra.h"
#include "trace/patch/cell_probe.h"

namespace dealii_raycast::detail
{
namespace
{
using Form = UserOptics::Form;

bool fits_float(const Rgb &a, const Rgb &b)
{
  double size = 0;
  for (unsigned int c = 0; c < 3; ++c)
    size += std::abs(a[c]) + std::abs(b[c]);
  return size < huge;
}

/// It is nearly opaque within a tenth of the domain.
Coefficients not_finite_medium(const SceneVolume &volume, const Scene &scene)
{
  const double beta = std::max(volume.table.nan_extinction, 20 / scene.domain_size);
  const Rgb &color = volume.table.nan_color;
  return {{beta, beta, beta}, {beta * color[0], beta * color[1], beta * color[2]}};
}

Segment read(const LaneOptics &optics, unsigned int lane)
{
  const Vec3 a = optics.first.at(lane), b = optics.second.at(lane);
  return {{a.x, a.y, a.z}, {b.x, b.y, b.z}};
}

void write(LaneOptics &optics, unsigned int lane, const Rgb &first, const Rgb &second)
{
  optics.first.set(lane, {first[0], first[1], first[2]});
  optics.second.set(lane, {second[0], second[1], second[2]});
}
} // namespace

void UserSampler::start(const UserOptics &optics)
{
  batch.points.clear();
  batch.directions.clear();
  batch.lengths.clear();
  batch.normals.clear();
  batch.values.resize(optics.fields.size());
  batch.gradients.resize(optics.needs_gradients ? optics.fields.size() : 0);
  for (std::vector<double> &values : batch.values)
    values.clear();
  for (std::vector<Vec3> &gradients : batch.gradients)
    gradients.clear();
  batch.cell_data =
      optics.cell_data ? job.element->cell_data(*optics.cell_data) : Span<const double>{};
}

void UserSampler::append(const UserOptics &optics, const PacketPlace &packet, unsigned int lanes,
                         const LanePoints &points)
{
  const ViewPlan &plan = job.plan;
  const Vec3 &scale = plan.scene.warp.scale;
  for_each_bit(lanes,
               [&](unsigned int lane)
               {
                 const Ray ray = packet.ray(lane, plan);
                 const Vec3 point = ray.at(double(points.base[lane]) + points.depth[lane]);
                 batch.points.push_back(
                     over(plan.scene.projection.eye + plan.to_world_direction(point), scale));
                 batch.directions.push_back(plan.to_world_direction(normalized(ray.direction)));

                 CellProbe probe(*job.element, *job.element_shape,
                                 job.patch->to_element(points.reference.at(lane)));
                 for (std::size_t f = 0; f < optics.fields.size(); ++f)
                 {
                   batch.values[f].push_back(probe.value(optics.fields[f]));
                   if (optics.needs_gradients)
                     batch.gradients[f].push_back(
                         times(plan.to_world_direction(probe.gradient(optics.fields[f])), scale));
                 }
               });
}

void UserSampler::evaluate(const UserOptics &optics)
{
  first.assign(batch.points.size(), {});
  second.assign(batch.points.size(), {});
  optics.evaluate(batch, first, second);
}

void UserSampler::add_coefficients(const PacketPlace &packet, unsigned int lanes,
                                   Span<const LanePoints> points, Span<LaneOptics> sums)
{
  for (const VolumeJob &volume : job.volumes)
  {
    const std::optional<UserOptics> &medium = volume.volume->medium;
    if (!medium || medium->form != Form::coefficients)
      continue;

    start(*medium);
    for (const LanePoints &node : points)
      append(*medium, packet, lanes, node);
    evaluate(*medium);

    std::size_t i = 0;
    for (LaneOptics &sum : sums)
      for_each_bit(lanes,
                   [&](unsigned int lane)
                   {
                     const Coefficients value =
                         fits_float(first[i], second[i])
                             ? Coefficients{first[i], second[i]}
                             : not_finite_medium(*volume.volume, job.plan.scene);
                     for (unsigned int c = 0; c < 3; ++c)
                     {
                       sum.first.components[c][lane] += float(value.beta[c]);
                       sum.second.components[c][lane] += float(value.gamma[c]);
                     }
                     ++i;
                   });
  }
}

void UserSampler::mix_segments(const PacketPlace &packet, unsigned int lanes,
                               const LanePoints &middle, const PerLane<float> &lengths,
                               LaneOptics &segment)
{
  for (const VolumeJob &volume : job.volumes)
  {
    const std::optional<UserOptics> &medium = volume.volume->medium;
    if (!medium || medium->form == Form::coefficients)
      continue;

    start(*medium);
    append(*medium, packet, lanes, middle);
    for_each_bit(lanes, [&](unsigned int lane) { batch.lengths.push_back(lengths[lane]); });
    evaluate(*medium);

    std::size_t i = 0;
    for_each_bit(
        lanes,
        [&](unsigned int lane)
        {
          std::array<Segment, 2> both = {Segment{first[i], second[i]}, read(segment, lane)};
          if (!fits_float(first[i], second[i]))
            both[0] = to_segment(not_finite_medium(*volume.volume, job.plan.scene), lengths[lane]);
          else if (medium->form == Form::intensities)
            both[0] = toward_intensity(first[i], second[i]);
          const Segment mixed = job.volumes.size() == 1 ? both[0] : superpose(both);
          write(segment, lane, mixed.a, mixed.b);
          ++i;
        });
  }
}

LaneOptics UserSampler::material(const SceneSurface &surface, const PacketPlace &packet,
                                 unsigned int lanes, const LanePoints &points,
                                 const LaneVectors &normals)
{
  LaneOptics result{};
  if (!surface.material)
    return result;
  start(*surface.material);
  append(*surface.material, packet, lanes, points);
  for_each_bit(lanes, [&](unsigned int lane)
               { batch.normals.push_back(job.plan.to_world_direction(normals.at(lane))); });
  evaluate(*surface.material);

  std::size_t i = 0;
  for_each_bit(lanes,
               [&](unsigned int lane)
               {
                 const bool is_usable = fits_float(first[i], second[i]);
                 for (double &channel : first[i])
                   channel = is_usable ? std::clamp(channel, 0.0, 1.0) : 0;
                 write(result, lane, first[i], is_usable ? second[i] : surface.table.nan_color);
                 ++i;
               });
  return result;
}
} // namespace dealii_raycast::detail
