#include "input/readers/point_intake.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/words.h"
#include "comm/agreement.h"
#include "input/readers/reference_cells.h"

#include <deal.II/particles/particle_handler.h>

namespace dealii_raycast::detail
{
namespace
{
/// A set without points, whose properties are those with a name. Collective.
PointSet empty_set(const std::string &name, const std::vector<std::string> &property_names,
                   Span<const PointSet> taken, const Team &team)
{
  check_agreement(team, {{"the name of the points", Digest::of(name)},
                         {"the names of the points' properties", Digest::of(property_names)}});
  require(!name.empty(),
          "The name of the points is empty. Give one by which Spheres can find them.");
  for (const PointSet &other : taken)
    require(other.name != name,
            "There are already points called " + in_quotes(name) +
                ". Choose another name, or call clear_data_vectors() before adding them again.");

  std::vector<DeclaredComponent> components;
  for (const std::string &property : property_names)
    if (!property.empty())
      components.push_back({property});
  PointSet set{name, {}, {}, components.size(), {}};
  with_context("The properties of " + in_quotes(name) + ": ",
               [&] { set.names.add(components, "", false, 3); });
  return set;
}

/// The names of some rank that has any, for the ranks without points that have none. Collective.
std::vector<std::string> shared_names(const std::map<std::string, std::vector<double>> &properties,
                                      bool has_points, const Team &team)
{
  std::string own;
  for (const auto &[property, values] : properties)
    own += property + '\0';
  std::array<double, 1> root = {own.empty() ? 0. : team.rank()};
  team.max(root);
  std::string text = own;
  team.broadcast(text, unsigned(root[0]));

  std::vector<std::string> names;
  for (const std::string_view name :
       parts_between(has_points || !own.empty() ? own : text, {"\0", 1}))
    names.emplace_back(name);
  names.pop_back();
  return names;
}
} // namespace

template <int dim, int spacedim>
PointSet take_particles(const dealii::Particles::ParticleHandler<dim, spacedim> &particles,
                        const std::string &name, const std::vector<std::string> &property_names,
                        Span<const PointSet> taken, const Team &team)
{
  PointSet set;
  const auto copy = [&]
  {
    set = empty_set(name, property_names, taken, team);
    require(property_names.size() <= particles.n_properties_per_particle(),
            "add_particles() was given " + std::to_string(property_names.size()) + " names (" +
                listed(property_names) + "), but each particle has " +
                std::to_string(particles.n_properties_per_particle()) +
                " properties. Give at most one for each.");
    set.points.reserve(particles.n_locally_owned_particles());
    set.properties.reserve(set.n_properties * particles.n_locally_owned_particles());
    for (const auto &particle : particles)
    {
      set.points.push_back(from_point(particle.get_location()));
      for (std::size_t p = 0; p < property_names.size(); ++p)
        if (!property_names[p].empty())
          set.properties.push_back(particle.get_properties()[p]);
    }
  };
  team.collectively(copy);
  return set;
}

PointSet take_points(const std::string &name, std::size_t n_points,
                     const std::function<dealii::Point<3>(std::size_t)> &point,
                     const std::map<std::string, std::vector<double>> &properties,
                     Span<const PointSet> taken, const Team &team)
{
  PointSet set;
  const auto copy = [&]
  {
    set = empty_set(name, shared_names(properties, n_points > 0, team), taken, team);
    for (const auto &[property, values] : properties)
      require(values.size() == n_points && !property.empty(),
              "The property " + in_quotes(property) + " has " + std::to_string(values.size()) +
                  " values, and there are " + std::to_string(n_points) +
                  " points. Give it a name, and one value for each.");
    set.points.reserve(n_points);
    set.properties.reserve(set.n_properties * n_points);
    for (std::size_t i = 0; i < n_points; ++i)
    {
      set.points.push_back(from_point(point(i)));
      for (const auto &[property, values] : properties)
        set.properties.push_back(values[i]);
    }
  };
  team.collectively(copy);
  return set;
}

#define INSTANTIATE(dim, spacedim)                                                                 \
  template PointSet take_particles(const dealii::Particles::ParticleHandler<dim, spacedim> &,      \
                                   const std::string &, const std::vector<std::string> &,          \
                                   Span<const PointSet>, const Team &);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
} // namespace dealii_raycast::detail
