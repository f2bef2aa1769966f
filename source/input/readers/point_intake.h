#pragma once

#include "comm/team.h"
#include "input/glyphs/point_set.h"

#include <dealii_raycast/raycast_input.h>

#include <map>

namespace dealii_raycast::detail
{
// Both copy this rank's points. They are collective, and throw on all ranks together if the name is
// among those that are @p taken.

template <int dim, int spacedim>
PointSet take_particles(const dealii::Particles::ParticleHandler<dim, spacedim> &particles,
                        const std::string &name, const std::vector<std::string> &property_names,
                        Span<const PointSet> taken, const Team &team);

PointSet take_points(const std::string &name, std::size_t n_points,
                     const std::function<dealii::Point<3>(std::size_t)> &point,
                     const std::map<std::string, std::vector<double>> &properties,
                     Span<const PointSet> taken, const Team &team);
} // namespace dealii_raycast::detail
