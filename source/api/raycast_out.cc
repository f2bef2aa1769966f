#include <dealii_raycast/raycast_out.h>

#include "api/renderer.h"
#include "input/guarded.h"
#include "input/input.h"

namespace dealii_raycast
{
namespace
{
/// @p mapping is what Input::make_source() takes.
template <int dim, int spacedim, typename AnyMapping>
void render_with(detail::Renderer &renderer, const detail::Input<dim, spacedim> &input,
                 const AnyMapping &mapping, const std::optional<detail::SeriesStep> &step = {})
{
  detail::RenderInput render_input;
  render_input.make_team = [&] { return input.make_team(); };
  render_input.catalogue = [&] { return input.catalogue(); };
  render_input.make_source =
      [&](const detail::FieldRequest &request, const detail::Team &team, const detail::Tasks &tasks)
  { return input.make_source(mapping, request, team, tasks); };
  detail::guarded([&] { renderer.render(render_input, step); });
}

template <int dim, int spacedim>
constexpr const dealii::Mapping<dim, spacedim> *linear_mapping = nullptr;
} // namespace

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render()
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), linear_mapping<dim, spacedim>);
}

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render(const dealii::Mapping<dim, spacedim> &mapping)
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), &mapping);
}

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render(const dealii::hp::MappingCollection<dim, spacedim> &mapping)
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), mapping);
}

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render_frame(const TimeSeries &series, unsigned int step,
                                             double time)
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), linear_mapping<dim, spacedim>, {{series, step, time}});
}

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render_frame(const dealii::Mapping<dim, spacedim> &mapping,
                                             const TimeSeries &series, unsigned int step,
                                             double time)
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), &mapping, {{series, step, time}});
}

template <int dim, int spacedim>
void RaycastOut<dim, spacedim>::render_frame(
    const dealii::hp::MappingCollection<dim, spacedim> &mapping, const TimeSeries &series,
    unsigned int step, double time)
{
  detail::Renderer &state = renderer();
  render_with(state, this->input(), mapping, {{series, step, time}});
}

template class RaycastOut<1>;
template class RaycastOut<1, 2>;
template class RaycastOut<1, 3>;
template class RaycastOut<2>;
template class RaycastOut<2, 3>;
template class RaycastOut<3>;
} // namespace dealii_raycast
