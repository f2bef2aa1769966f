#pragma once

#include <dealii_raycast/raycast_input.h>
#include <dealii_raycast/raycast_out_base.h>

#include <deal.II/base/config.h>

DEAL_II_NAMESPACE_OPEN
template <int dim, int spacedim>
class Mapping;
namespace hp
{
template <int dim, int spacedim>
class MappingCollection;
}
DEAL_II_NAMESPACE_CLOSE

/// Exact pictures of deal.II solutions, made where the data is.
namespace dealii_raycast
{
/// Renders finite element fields to pictures, and is used like dealii::DataOut:
///
/// @code
/// RaycastOut<dim> raycast_out;
/// raycast_out.attach_dof_handler(dof_handler);
/// raycast_out.add_data_vector(solution, "u");
/// raycast_out.render(mapping);
/// raycast_out.write_ppm("solution.ppm");
/// @endcode
///
/// It exists for all dimensions up to three. RaycastInput takes the data. RaycastOutBase takes the
/// views, writes the pictures, and says how errors are reported.
template <int dim, int spacedim = dim>
class RaycastOut : public RaycastInput<dim, spacedim>, public RaycastOutBase
{
public:
  /// Render all views, with the linear mapping unless one is given. After attach_data_out(), the
  /// cells have the shapes of the patches. Collective.
  void render();
  void render(const dealii::Mapping<dim, spacedim> &mapping);
  void render(const dealii::hp::MappingCollection<dim, spacedim> &mapping);

  /// Render all views, and add them to @p series as the frame of this step. Collective.
  void render_frame(const TimeSeries &series, unsigned int step, double time);
  void render_frame(const dealii::Mapping<dim, spacedim> &mapping, const TimeSeries &series,
                    unsigned int step, double time);
  void render_frame(const dealii::hp::MappingCollection<dim, spacedim> &mapping,
                    const TimeSeries &series, unsigned int step, double time);
};
} // namespace dealii_raycast
