#pragma once

#include "input/readers/compatibility.h"
#include "input/readers/mapped_cells.h"
#include "input/readers/observed.h"

#include <dealii_raycast/detail/vector_access.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace dealii_raycast::detail
{
/// Our copy of what one call of add_data_vector() was given.
template <int dim, int spacedim>
struct DataVector
{
  DataVector(const dealii::DoFHandler<dim, spacedim> *dof_handler,
             const dealii::DataPostprocessor<spacedim> *postprocessor)
      : dof_handler(dof_handler), postprocessor(postprocessor)
  {
  }

  Observed<dealii::DoFHandler<dim, spacedim>> dof_handler; ///< Null for one value a cell.
  Observed<dealii::DataPostprocessor<spacedim>> postprocessor;
  LocalValues values;
  std::string name; ///< For messages.
  unsigned int n_outputs = 0;

  std::uint64_t mesh_version = 0, dof_fingerprint = 0;
};

/// Copy the entries for the degrees of freedom on this rank's cells. As in DataOut, each comes from
/// the rank that owns it. Collective; throws on all ranks together.
template <int dim, int spacedim>
LocalValues copy_dof_values(const dealii::DoFHandler<dim, spacedim> &dof_handler,
                            const VectorBlocks &blocks, const std::string &name, const Team &team);

/// Copy a vector with one entry for each active cell. Does not communicate.
template <int dim, int spacedim>
LocalValues copy_cell_values(const dealii::Triangulation<dim, spacedim> &triangulation,
                             const VectorBlocks &blocks, const std::string &name);

/// A hash of the elements, and of the degrees of freedom on a sample of cells.
template <int dim, int spacedim>
std::uint64_t fingerprint(const dealii::DoFHandler<dim, spacedim> &dof_handler);

/// @p vector must outlive the result.
template <int dim, int spacedim>
std::unique_ptr<FieldReader>
make_field_reader(const DataVector<dim, spacedim> &vector,
                  std::shared_ptr<const MappedCells<dim, spacedim>> cells,
                  unsigned int interpolation_degree);
} // namespace dealii_raycast::detail
