#pragma once

#include "input/patches/patch_readers.h"

#include <dealii_raycast/raycast_input.h>

namespace dealii_raycast::detail
{
// Both copy the patches. They are collective, and throw on all ranks together.

/// Sets @p triangulation to that of the patches.
template <int dim, int spacedim>
std::unique_ptr<PatchedMesh>
take_patches(const dealii::DataOut<dim, spacedim> &data_out,
             const dealii::Triangulation<dim, spacedim> *&triangulation);

template <int dim>
std::unique_ptr<PatchedMesh> take_patches(const dealii::DataOutFaces<dim, dim> &data_out);
} // namespace dealii_raycast::detail
