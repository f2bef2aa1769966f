#pragma once

#include "base/tasks.h"
#include "geometry/cell_source.h"
#include "parallel/team.h"

#include <memory>
#include <string>
#include <vector>

namespace dealii
{
template <int dim, int spacedim>
class Mapping;
namespace hp
{
template <int dim, int spacedim>
class MappingCollection;
}
} // namespace dealii

namespace dealii_raycast::detail
{
/// The finite values of a field at the nodes of its cells. Combined over the ranks, it does not
/// depend on the partition.
struct FieldRange
{
  Interval values;
  double least_positive = infinity;

  void include(double value)
  {
    if (!std::isfinite(value))
      return;
    values.include(value);
    if (value > 0)
      least_positive = std::min(least_positive, value);
  }

  void include(const FieldRange &other)
  {
    values = {std::min(values.lower, other.values.lower),
              std::max(values.upper, other.values.upper)};
    least_positive = std::min(least_positive, other.least_positive);
  }
};

/// A CellSource that also answers what automatic views ask. No function communicates.
class FrameSource : public CellSource
{
public:
  /// This rank's share of the range over all selected cells. The result is kept.
  virtual FieldRange range(unsigned int slot) = 0;

  /// This rank's selected cells on which the field of some slot is not finite. What a postprocessor
  /// makes of finite input counts only where it was evaluated, so ask after the frame.
  virtual std::uint64_t n_non_finite_cells() = 0;
};

/// What a frame needs. The position of a name is its slot.
struct FrameRequest
{
  std::vector<std::string> fields, cell_data;
};

/// What RaycastInput has been given. Functions throw Error. Those that are not collective do not
/// communicate, and may throw on one rank alone.
template <int dim, int spacedim>
class Input
{
public:
  virtual ~Input() = default;

  /// The ranks of the mesh. The team is serial if the mesh is, or if there is none. Collective.
  virtual std::unique_ptr<Team> make_team() const = 0;

  /// Throws if there is no mesh, or if the mesh or a handler has changed under a field.
  virtual void check() const = 0;

  /// Every scalar that a view can name. The first is the one to draw by default.
  virtual std::vector<std::string> field_names() const = 0;

  /// The names of the components if @p field is a vector or a tensor, or else nothing.
  virtual std::vector<std::string> components(const std::string &field) const = 0;

  virtual std::vector<std::string> cell_data_names() const = 0;

  /// Collective, since hanging faces are fitted to cells of other ranks; throws on all ranks
  /// together, and calls check(). This object, @p mapping and @p tasks must outlive the result.
  /// Without a mapping, the linear one is used. Floating-point traps must be off, here and in the
  /// result's functions: see TrapsOff.
  virtual std::unique_ptr<FrameSource> make_source(const dealii::Mapping<dim, spacedim> *mapping,
                                                   const FrameRequest &request, const Team &team,
                                                   const Tasks &tasks) const = 0;
  virtual std::unique_ptr<FrameSource>
  make_source(const dealii::hp::MappingCollection<dim, spacedim> &mapping,
              const FrameRequest &request, const Team &team, const Tasks &tasks) const = 0;
};
} // namespace dealii_raycast::detail
