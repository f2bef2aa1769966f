#pragma once

#include <dealii_raycast/detail/vector_access.h>

#include <deal.II/base/point.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/numerics/data_component_interpretation.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

DEAL_II_NAMESPACE_OPEN
template <int dim, int spacedim>
class DataOut;
template <int dim, int spacedim>
class DataOutFaces;
namespace Particles
{
template <int dim, int spacedim>
class ParticleHandler;
}
DEAL_II_NAMESPACE_CLOSE

namespace dealii_raycast
{
namespace detail
{
template <int dim, int spacedim>
class Input;
}

/**
 * The mesh and the fields of a picture: the base class of RaycastOut. Its functions take the same
 * arguments as those of `dealii::DataOut`, and mean the same.
 *
 * Vectors are copied, so they may change or go out of scope after the call. The triangulation, each
 * `DoFHandler` and each `DataPostprocessor` must live, and the cells and the degrees of freedom
 * must stay as they are, until the picture is rendered. Vertices may move.
 *
 * A *collective* function must be called by all ranks of the triangulation's communicator. If it
 * throws, it throws on all of them and changes nothing.
 */
template <int dim, int spacedim = dim>
class RaycastInput
{
  static_assert(dim >= 1 && dim <= spacedim && spacedim <= 3,
                "dealii-raycast draws meshes of up to three dimensions.");

public:
  using cell_iterator = typename dealii::Triangulation<dim, spacedim>::cell_iterator;
  using active_cell_iterator = typename dealii::Triangulation<dim, spacedim>::active_cell_iterator;
  using FirstCellFunctionType =
      std::function<cell_iterator(const dealii::Triangulation<dim, spacedim> &)>;
  using NextCellFunctionType = std::function<cell_iterator(
      const dealii::Triangulation<dim, spacedim> &, const cell_iterator &)>;

  /// For each component: whether it is a scalar, or part of a vector or of a tensor.
  using Interpretation =
      std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation>;

  /// What the entries of a vector belong to. `DataOut`'s constants are accepted as well.
  enum DataVectorType
  {
    type_dof_data,  ///< One for each degree of freedom.
    type_cell_data, ///< One for each active cell, by `active_cell_index()`.
    type_automatic  ///< Decide by the vector's size.
  };

  /// Use this handler's mesh, and this handler for vectors that come without one. Not collective.
  void attach_dof_handler(const dealii::DoFHandler<dim, spacedim> &dof_handler);

  /// Use this mesh. Not collective.
  void attach_triangulation(const dealii::Triangulation<dim, spacedim> &triangulation);

  /// Take the mesh and all fields from @p data_out, after its `build_patches()`, in the place of
  /// any that were there. The patches are copied. Collective.
  void attach_data_out(const dealii::DataOut<dim, spacedim> &data_out);

  /// The same for the faces of a mesh of one more dimension: `RaycastOut<2, 3>` takes a
  /// `DataOutFaces<3>`, and `RaycastOut<1, 2>` a `DataOutFaces<2>`. Collective.
  template <int mesh_dim, typename = std::enable_if_t<mesh_dim == spacedim && dim + 1 == spacedim>>
  void attach_data_out(const dealii::DataOutFaces<mesh_dim, mesh_dim> &data_out)
  {
    attach_faces(data_out);
  }

  /// Add a field with one name for each component. Collective.
  template <typename VectorType>
  void add_data_vector(const VectorType &data, const std::vector<std::string> &names,
                       detail::VectorKind type = type_automatic,
                       const Interpretation &interpretation = {})
  {
    add(nullptr, detail::blocks_of(data), names, false, type, interpretation, nullptr);
  }

  /// Add a field. Several components are called `name_0`, `name_1` and so on. Collective.
  template <typename VectorType>
  void add_data_vector(const VectorType &data, const std::string &name,
                       detail::VectorKind type = type_automatic,
                       const Interpretation &interpretation = {})
  {
    add(nullptr, detail::blocks_of(data), {name}, true, type, interpretation, nullptr);
  }

  /// Add a field of any handler on the same mesh, with one name for each component. Collective.
  template <typename VectorType>
  void add_data_vector(const dealii::DoFHandler<dim, spacedim> &dof_handler, const VectorType &data,
                       const std::vector<std::string> &names,
                       const Interpretation &interpretation = {})
  {
    add(&dof_handler, detail::blocks_of(data), names, false, type_dof_data, interpretation,
        nullptr);
  }

  /// Add a field of any handler on the same mesh. Collective.
  template <typename VectorType>
  void add_data_vector(const dealii::DoFHandler<dim, spacedim> &dof_handler, const VectorType &data,
                       const std::string &name, const Interpretation &interpretation = {})
  {
    add(&dof_handler, detail::blocks_of(data), {name}, true, type_dof_data, interpretation,
        nullptr);
  }

  /// Add what @p postprocessor computes. It is called while rendering, from several threads, and
  /// only if a view draws one of its results. Collective.
  template <typename VectorType>
  void add_data_vector(const VectorType &data,
                       const dealii::DataPostprocessor<spacedim> &postprocessor)
  {
    add(nullptr, detail::blocks_of(data), {}, false, type_dof_data, {}, &postprocessor);
  }

  /// The same for any handler on the same mesh. Collective.
  template <typename VectorType>
  void add_data_vector(const dealii::DoFHandler<dim, spacedim> &dof_handler, const VectorType &data,
                       const dealii::DataPostprocessor<spacedim> &postprocessor)
  {
    add(&dof_handler, detail::blocks_of(data), {}, false, type_dof_data, {}, &postprocessor);
  }

  /// Give each cell a list of numbers, of any length, for user-written media and materials.
  /// @p function is kept. It is called while rendering, by one thread at a time, for the locally
  /// owned cells that are in view. Not collective, but all ranks must add the same names.
  void add_cell_data(const std::string &name,
                     std::function<std::vector<double>(const active_cell_iterator &)> function);

  /// Copy this rank's particles, to be drawn as Spheres. The first properties get the given names.
  /// An empty name skips one, and a name that is repeated makes a vector. The mesh must be
  /// attached. Collective.
  void add_particles(const dealii::Particles::ParticleHandler<dim, spacedim> &particles,
                     const std::string &name, const std::vector<std::string> &property_names = {});

  /// The same for any points of this rank, wherever they lie. Each property has one value for each
  /// point. A rank without points need not name the properties. Collective.
  template <int point_dim = spacedim>
  void add_points(const std::string &name, const std::vector<dealii::Point<point_dim>> &points,
                  const std::map<std::string, std::vector<double>> &properties = {})
  {
    static_assert(point_dim <= 3, "Points have up to three coordinates.");
    add_points(
        name, points.size(),
        [&points](std::size_t i)
        {
          dealii::Point<3> point;
          for (unsigned int d = 0; d < point_dim; ++d)
            point[d] = points[i][d];
          return point;
        },
        properties);
  }

  /// Draw only the cells that these functions list, as far as this rank owns them. A cell with
  /// children stands for its active descendants. Faces between a cell that is drawn and one that is
  /// not count as boundary, with the id `numbers::internal_face_boundary_id`. Not collective.
  void set_cell_selection(const FirstCellFunctionType &first_cell,
                          const NextCellFunctionType &next_cell);

  /// The same for the cells that pass a filter, or a predicate on a `cell_iterator`.
  void set_cell_selection(const dealii::FilteredIterator<cell_iterator> &filtered_iterator);

  /// Set the degree, 1 to 16, of the polynomials that stand in for what is not a polynomial on the
  /// reference cell: magnitudes, the results of postprocessors, vector elements on cells that are
  /// not affine, and mappings such as `MappingManifold`. With 0, the default, it follows the
  /// degrees of the element and the mapping. Not collective, but all ranks must set the same.
  void set_interpolation_degree(unsigned int degree);

  /// The names by which a view can refer to the fields, in the order in which they were added.
  std::vector<std::string> get_field_names() const;

  /// Forget all fields, cell data, points and patches, but not the triangulation and the handler.
  /// Not collective.
  void clear_data_vectors();

  /// Let go of all fields, cell data, points, patches, handlers and postprocessors. Pictures that
  /// were rendered can still be written. Not collective.
  void clear_input_data_references();

  /// The same as clear_input_data_references().
  void clear();

protected:
  RaycastInput();
  RaycastInput(RaycastInput &&other) noexcept;
  RaycastInput &operator=(RaycastInput &&other) noexcept;
  ~RaycastInput();

  /// @cond
  const detail::Input<dim, spacedim> &input() const;
  /// @endcond

private:
  void add(const dealii::DoFHandler<dim, spacedim> *dof_handler, const detail::VectorBlocks &blocks,
           const std::vector<std::string> &names, bool one_name_for_all, detail::VectorKind kind,
           const Interpretation &interpretation,
           const dealii::DataPostprocessor<spacedim> *postprocessor);

  void add_points(const std::string &name, std::size_t n_points,
                  const std::function<dealii::Point<3>(std::size_t)> &point,
                  const std::map<std::string, std::vector<double>> &properties);
  void attach_faces(const dealii::DataOutFaces<spacedim, spacedim> &data_out);

  struct Implementation;
  std::unique_ptr<Implementation> implementation;
};
} // namespace dealii_raycast
