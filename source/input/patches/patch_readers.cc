#include "input/patches/patch_readers.h"

#include <algorithm>
#include <limits>

namespace dealii_raycast::detail
{
namespace
{
/// Knows the patch of each cell.
struct PatchLookup
{
  const Patches &patches;
  PatchIndices indices;

  std::uint32_t operator()(std::uint32_t cell) const { return (*indices)[cell]; }
};

class ShapeSampler final : public MappingSampler
{
public:
  explicit ShapeSampler(PatchLookup patch_of) : patch_of(std::move(patch_of)) {}

  void sample(std::uint32_t cell, double *points) override
  {
    double *const nodes = shape.reset(patch_of.patches.degree(patch_of(cell)));
    std::copy_n(patch_of.patches.points(patch_of(cell)), shape.size(), nodes);
    shape.resample(patch_of.patches.highest_curved_degree());
    std::copy_n(shape.values().data(), shape.size(), points);
  }

private:
  PatchLookup patch_of;
  NodalPolynomial shape{patch_of.patches.dim, 3};
};

class PatchMeshReader final : public MeshReader
{
public:
  PatchMeshReader(const PatchedMesh &mesh, PatchIndices indices,
                  std::unique_ptr<MeshReader> topology)
      : mesh(mesh), patches(mesh.patches), patch_of{patches, std::move(indices)},
        topology(std::move(topology))
  {
  }

  unsigned int dimension() const override { return patches.dim; }
  std::size_t n_cells() const override { return patch_of.indices->size(); }
  HostForest forest() const override { return topology ? topology->forest() : HostForest(); }
  const LargeVector<std::uint8_t> &selection() const override
  {
    return topology ? topology->selection() : all_cells;
  }
  CellKind kind(std::uint32_t cell) const override
  {
    return has_patch(cell) ? patches.kind(patch_of(cell)) : CellKind();
  }

  /// A cell without a patch is nowhere, so that no hanging face is fitted to it.
  void vertices(std::uint32_t cell, double *points) const override
  {
    if (has_patch(cell))
      std::copy_n(patches.points(patch_of(cell)), 3U << patches.dim, points);
    else
      std::fill_n(points, 3U << patches.dim, std::numeric_limits<double>::quiet_NaN());
  }

  double *boundary(std::uint32_t cell, unsigned int exposed, double *numbers) const override
  {
    if (topology)
      return topology->boundary(cell, exposed, numbers);
    const double *const all = mesh.boundaries.numbers.data();
    return std::copy(all + mesh.boundaries.offsets[cell], all + mesh.boundaries.offsets[cell + 1],
                     numbers);
  }

  void
  for_neighbors(std::uint32_t cell,
                const std::function<void(unsigned int, const KnownCell &)> &visit) const override
  {
    if (topology)
      topology->for_neighbors(cell, visit);
  }

  void for_contacts(std::uint32_t cell, const std::function<bool(const KnownCell &)> &is_wanted,
                    const std::function<void(const FaceContact &)> &visit) const override
  {
    if (topology)
      topology->for_contacts(cell, is_wanted, visit);
  }

  unsigned int mapping_degree() const override { return patches.highest_curved_degree(); }
  bool all_straight() const override { return mapping_degree() == 1; }
  bool is_straight(std::uint32_t cell) const override
  {
    return !has_patch(cell) || !patches.is_curved(patch_of(cell));
  }
  std::unique_ptr<MappingSampler> make_sampler() const override
  {
    return std::make_unique<ShapeSampler>(patch_of);
  }
  HangingParts hanging_parts() const override
  {
    return topology ? topology->hanging_parts() : HangingParts();
  }

  /// Only the neighbours of another rank's cells are ever sought.
  std::uint32_t find(const CellKey &key) const override { return topology->find(key); }

private:
  bool has_patch(std::uint32_t cell) const { return patch_of(cell) != PatchedMesh::no_patch; }

  const PatchedMesh &mesh;
  const Patches &patches;
  PatchLookup patch_of;
  std::unique_ptr<MeshReader> topology;
  LargeVector<std::uint8_t> all_cells;
};

class PatchSampler final : public FieldSampler
{
public:
  explicit PatchSampler(PatchLookup patch_of) : patch_of(std::move(patch_of)) {}

  Fidelity sample(std::uint32_t cell, unsigned int component, NodalPolynomial &result) override
  {
    patch_of.patches.sample(patch_of(cell), component, scratch, result);
    return Fidelity::exact;
  }

private:
  PatchLookup patch_of;
  std::vector<double> scratch;
};

class PatchFieldReader final : public FieldReader
{
public:
  PatchFieldReader(const PatchedMesh &mesh, PatchIndices indices)
      : patch_of{mesh.patches, std::move(indices)}, has_neighbors(mesh.of_active_cells.has_value())
  {
  }

  std::unique_ptr<FieldSampler> make_sampler() const override
  {
    return std::make_unique<PatchSampler>(patch_of);
  }
  bool all_finite() const override { return patch_of.patches.all_finite(); }
  const LocalValues *nodal_values() const override { return nullptr; }
  bool is_costly() const override { return false; }
  bool may_jump(unsigned int) const override { return has_neighbors; }
  bool may_have_holes(unsigned int) const override { return false; }

private:
  PatchLookup patch_of;
  bool has_neighbors;
};
} // namespace

std::unique_ptr<MeshReader> make_patch_mesh_reader(const PatchedMesh &mesh, PatchIndices indices,
                                                   std::unique_ptr<MeshReader> topology)
{
  return std::make_unique<PatchMeshReader>(mesh, std::move(indices), std::move(topology));
}

std::unique_ptr<FieldReader> make_patch_field_reader(const PatchedMesh &mesh, PatchIndices indices)
{
  return std::make_unique<PatchFieldReader>(mesh, std::move(indices));
}
} // namespace dealii_raycast::detail
