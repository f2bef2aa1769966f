#pragma once

#include <dealii_raycast/pipeline_settings.h>
#include <dealii_raycast/render_statistics.h>
#include <dealii_raycast/render_view.h>
#include <dealii_raycast/rendered_image.h>
#include <dealii_raycast/time_series.h>
#include <dealii_raycast/view_file.h>

#include <deal.II/base/config.h>

#include <memory>
#include <string>

DEAL_II_NAMESPACE_OPEN
class ParameterHandler;
DEAL_II_NAMESPACE_CLOSE

namespace dealii_raycast
{
namespace detail
{
class Renderer;
}

/// The part of RaycastOut that does not depend on the dimension: views go in, pictures come out.
///
/// Errors are deal.II exceptions, in release builds too. A collective function must be called on
/// all ranks of the mesh's communicator with the same arguments, and throws on all of them
/// together. The object stays usable after that. The other functions do not communicate.
class RaycastOutBase
{
public:
  /// @name Views
  /// All views are rendered in one pass. Without any, the first field is drawn with a colour bar.
  /// @{

  /// Returns the view's index.
  unsigned int add_view(const RenderView &view);

  /// The file's views come after all others. There is at most one file; a second call replaces it.
  void add_views(const ViewFile &file);

  /// A view that was added or parsed, to change it before the next render().
  RenderView &get_view(unsigned int view = 0);

  /// The views that were added or parsed. Those of a ViewFile do not count.
  unsigned int n_views() const;

  /// Forget all views and the ViewFile.
  void clear_views();

  /// Declare all that views can hold, functions aside, in the current subsection of @p prm, with
  /// room for @p n_views views of @p n_layers layers, glyphs, clips and colour bars each.
  static void declare_parameters(dealii::ParameterHandler &prm, unsigned int n_views = 4,
                                 unsigned int n_layers = 4);

  /// Replace the views by those in the current subsection of @p prm.
  void parse_parameters(dealii::ParameterHandler &prm);

  void set_pipeline(const PipelineSettings &pipeline);
  /// @}

  /// @name The pictures of the last render()
  /// A file appears whole or not at all.
  /// @{

  /// One for each view. Zero before render(), and after one that failed.
  unsigned int n_images() const;

  /// Eight bits per channel, with annotations. Collective.
  void write_ppm(const std::string &filename, unsigned int view = 0) const;

  /// The same, with alpha if the background is transparent. Collective.
  void write_png(const std::string &filename, unsigned int view = 0) const;

  /// Float intensities, with no clamping and no annotations. Collective.
  void write_pfm(const std::string &filename, unsigned int view = 0) const;

  /// A grey PFM file of RenderedImage::depth(). Collective.
  void write_depth(const std::string &filename, unsigned int view = 0) const;

  /// The picture on rank @p root, and an empty one on the others. Collective.
  RenderedImage get_image(unsigned int view = 0, unsigned int root = 0) const;

  /// The camera that took the picture. If it was fitted, it now has its place.
  Camera get_camera(unsigned int view = 0) const;

  const RenderStatistics &get_statistics() const;
  /// @}

protected:
  RaycastOutBase();
  RaycastOutBase(RaycastOutBase &&) noexcept;
  RaycastOutBase &operator=(RaycastOutBase &&) noexcept;
  ~RaycastOutBase();

  detail::Renderer &renderer() const;

private:
  std::unique_ptr<detail::Renderer> implementation;
};
} // namespace dealii_raycast
