#pragma once

#include "geometry/cell_source.h"
#include "geometry/jump.h"
#include "input/elements/local_values.h"
#include "input/elements/nodal_basis.h"

#include <functional>
#include <memory>

// What the numerics of this stage ask of deal.II. A cell is named by its position among the cells
// that this rank owns.
namespace dealii_raycast::detail
{
/// Names a cell on every rank that knows it. Its words are short enough to travel as doubles.
using CellKey = std::array<std::uint32_t, 6>;

/// A cell of this rank, or a ghost.
struct KnownCell
{
  bool is_owned = true;
  std::uint32_t cell = 0; ///< If it is owned.
  unsigned int owner = 0; ///< Otherwise, with the key.
  CellKey key{};
};

/// The part of a cell's face that it shares with one neighbour.
struct FaceContact
{
  FacePart part;
  KnownCell neighbor;

  /// The part's corners in the neighbour's reference cell, first direction fastest.
  std::array<Vec3, 4> in_neighbor;
  CellKind neighbor_kind;

  /// The two are cubes that share the whole face, and whose axes point the same ways.
  bool is_aligned = false;

  /// From the part's own unit square to the neighbour's unit cube.
  Vec3 point_in_neighbor(double s, double t) const
  {
    const auto along = [&](unsigned int i)
    { return in_neighbor[i] + s * (in_neighbor[i + 1] - in_neighbor[i]); };
    return neighbor_kind.to_cube(along(0) + t * (along(2) - along(0)));
  }
};

/// A face or an edge of a cell that is a piece of one of a coarser cell, its master.
struct HangingPart
{
  std::uint32_t cell = 0;
  std::uint32_t master = 0; ///< An index into HangingParts::masters.
  unsigned int dim = 1;     ///< Two for a face, or one for an edge, which may have no length.

  /// The part's first corner, and the next along each of its directions: their numbers in the
  /// cell, and their reference coordinates in the master.
  std::array<std::uint8_t, 3> corners{};
  std::array<std::array<float, 3>, 3> in_master{};
};

struct HangingParts
{
  LargeVector<HangingPart> parts; ///< By cell, and faces before edges.
  LargeVector<KnownCell> masters;
  bool has_chains = false; ///< A master's own face can hang, as after anisotropic refinement.
};

/// Evaluates the mapping, for one thread.
class MappingSampler
{
public:
  virtual ~MappingSampler() = default;

  /// Write x, y, z for each Gauss-Lobatto node of MeshReader::mapping_degree().
  virtual void sample(std::uint32_t cell, double *points) = 0;
};

/// The mesh and its mapping. Threads may share it.
class MeshReader
{
public:
  virtual ~MeshReader() = default;

  virtual unsigned int dimension() const = 0;
  virtual std::size_t n_cells() const = 0;
  virtual HostForest forest() const = 0;

  /// For each cell, whether it is drawn. Empty if all are.
  virtual const LargeVector<std::uint8_t> &selection() const = 0;

  virtual CellKind kind(std::uint32_t cell) const = 0;

  /// Write x, y, z for each corner of the unit cube.
  virtual void vertices(std::uint32_t cell, double *points) const = 0;

  /// Write an Element's boundary mask, kind and ids, and return their end. The interior faces in
  /// the mask @p exposed count as boundary, with deal.II's id for interior faces. Here and below,
  /// faces are those of the unit cube.
  virtual double *boundary(std::uint32_t cell, unsigned int exposed, double *numbers) const = 0;

  /// Call @p visit with the face and the neighbour, for each active cell across an interior face.
  /// For one thread at a time.
  virtual void
  for_neighbors(std::uint32_t cell,
                const std::function<void(unsigned int, const KnownCell &)> &visit) const = 0;

  /// The same with the place of each contact, for those neighbours that are wanted.
  virtual void for_contacts(std::uint32_t cell,
                            const std::function<bool(const KnownCell &)> &is_wanted,
                            const std::function<void(const FaceContact &)> &visit) const = 0;

  /// The degree at which the mapping is exact, or interpolated.
  virtual unsigned int mapping_degree() const = 0;

  /// Whether the mapping is known to be multilinear in the vertices: on all cells, or on one.
  virtual bool all_straight() const = 0;
  virtual bool is_straight(std::uint32_t cell) const = 0;
  virtual std::unique_ptr<MappingSampler> make_sampler() const = 0;

  virtual HangingParts hanging_parts() const = 0;

  /// The cell must be owned. For one thread at a time.
  virtual std::uint32_t find(const CellKey &key) const = 0;
};

/// How well a polynomial stands for a field on a cell.
enum class Fidelity
{
  hole,
  exact,
  interpolated
};

/// Evaluates the components of one data vector, for one thread.
class FieldSampler
{
public:
  virtual ~FieldSampler() = default;

  virtual Fidelity sample(std::uint32_t cell, unsigned int component, NodalPolynomial &result) = 0;
};

/// One data vector, or what a postprocessor makes of it. Threads may share it.
class FieldReader
{
public:
  virtual ~FieldReader() = default;

  virtual std::unique_ptr<FieldSampler> make_sampler() const = 0;
  virtual bool all_finite() const = 0;

  /// The vector's entries, if they are just the nodal values of all cells, or else null.
  virtual const LocalValues *nodal_values() const = 0;

  /// Whether sampling goes through FEValues, and is worth keeping.
  virtual bool is_costly() const = 0;

  /// What the finite elements allow for a component. Both are the same on all ranks.
  virtual bool may_jump(unsigned int component) const = 0;
  virtual bool may_have_holes(unsigned int component) const = 0;
};

/// A cell's list of numbers for user-written optics.
using CellDataReader = std::function<std::vector<double>(std::uint32_t cell)>;
} // namespace dealii_raycast::detail
