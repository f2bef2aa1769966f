#pragma once

#include "base/tasks.h"
#include "comm/team.h"
#include "input/catalogue.h"
#include "input/elements/input_cells.h"
#include "input/field_request.h"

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
/// What RaycastInput has been given. Functions throw Error. Those that are not collective do not
/// communicate, and may throw on one rank alone.
template <int dim, int spacedim>
class Input
{
public:
  virtual ~Input() = default;

  /// The ranks of the mesh. The team is serial if the mesh is, or if there is none. Collective.
  virtual Team make_team() const = 0;

  /// Throws if there is no mesh, or if the mesh or a handler has changed under a field. The result
  /// refers to this object.
  virtual Catalogue catalogue() const = 0;

  /// Collective, since hanging faces are fitted to cells of other ranks; throws on all ranks
  /// together, also as catalogue() does. This object, @p mapping and @p tasks must outlive the
  /// result. Without a mapping, the linear one is used. Floating-point traps must be off, here and
  /// in the result's functions: see TrapsOff.
  virtual std::unique_ptr<InputCells> make_source(const dealii::Mapping<dim, spacedim> *mapping,
                                                  const FieldRequest &request, const Team &team,
                                                  const Tasks &tasks) const = 0;
  virtual std::unique_ptr<InputCells>
  make_source(const dealii::hp::MappingCollection<dim, spacedim> &mapping,
              const FieldRequest &request, const Team &team, const Tasks &tasks) const = 0;
};
} // namespace dealii_raycast::detail
