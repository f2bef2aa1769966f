#include <dealii_raycast/raycast_out_base.h>

#include "api/renderer.h"
#include "base/error.h"
#include "base/text_file.h"
#include "color/preset.h"
#include "comm/agreement.h"
#include "input/guarded.h"
#include "output/image_files.h"
#include "parameters/handler_bridge.h"
#include "parameters/view_reader.h"

namespace dealii_raycast
{
using detail::guarded;
using detail::Picture;
using detail::RenderResult;
using detail::require;
using detail::Team;

namespace
{
const RenderResult &result_for(const detail::Renderer &renderer, const char *call)
{
  if (!renderer.result)
    throw detail::Error(
        call + std::string("() needs a picture, but there is none. Call render() first, and "
                           "see that it does not throw."));
  return *renderer.result;
}

const Picture &picture_for(const RenderResult &result, unsigned int view, const std::string &call)
{
  require(view < result.pictures.size(),
          call + "() was given view " + std::to_string(view) + ", but the last render() made " +
              std::to_string(result.pictures.size()) + ". Views count from 0.");
  return result.pictures[view];
}

/// Runs the body of the collective function @p call, once the ranks agree on its arguments.
template <typename Body>
void with_picture(const detail::Renderer &renderer, const char *call, unsigned int view,
                  unsigned int root, const Body &body)
{
  const auto run = [&](const RenderResult &result)
  {
    const std::string name = call;
    detail::check_agreement(
        result.team, {{"the function that they call for a picture", detail::Digest::of(name)},
                      {"the arguments of " + name + "()", detail::Digest::of(view, root)}});
    body(result.team, picture_for(result, view, name));
  };
  guarded(
      [&]
      {
        const RenderResult &result = result_for(renderer, call);
        result.team.collectively([&] { run(result); });
      });
}

RenderedImage to_rendered_image(const std::vector<detail::Pixel> &pixels,
                                const detail::DistributedImage &image)
{
  RenderedImage result;
  if (pixels.empty())
    return result;
  result.width = image.width;
  result.height = image.height;
  result.rgba.reserve(4 * pixels.size());
  result.depths.reserve(pixels.size());
  for (const detail::Pixel &pixel : pixels)
  {
    result.rgba.insert(result.rgba.end(),
                       {pixel.color[0], pixel.color[1], pixel.color[2], pixel.alpha});
    result.depths.push_back(pixel.depth);
  }
  return result;
}
} // namespace

RaycastOutBase::RaycastOutBase() : implementation(std::make_unique<detail::Renderer>()) {}
RaycastOutBase::RaycastOutBase(RaycastOutBase &&) noexcept = default;
RaycastOutBase &RaycastOutBase::operator=(RaycastOutBase &&) noexcept = default;
RaycastOutBase::~RaycastOutBase() = default;

detail::Renderer &RaycastOutBase::renderer() const
{
  if (!implementation)
    guarded([] { require(false, "This RaycastOut was moved from. Assign a new one to it."); });
  return *implementation;
}

unsigned int RaycastOutBase::add_view(const RenderView &view)
{
  renderer().views.push_back(view);
  return n_views() - 1;
}

void RaycastOutBase::add_views(const ViewFile &file)
{
  renderer().file = file;
}

RenderView &RaycastOutBase::get_view(unsigned int view)
{
  guarded(
      [&]
      {
        require(view < n_views(), "get_view() was given view " + std::to_string(view) +
                                      ", but there are " + std::to_string(n_views()) +
                                      ". Call add_view() first. Views count from 0.");
      });
  return renderer().views[view];
}

unsigned int RaycastOutBase::n_views() const
{
  return renderer().views.size();
}

void RaycastOutBase::clear_views()
{
  renderer().views.clear();
  renderer().file.reset();
}

void RaycastOutBase::declare_parameters(dealii::ParameterHandler &prm, unsigned int n_views,
                                        unsigned int n_layers)
{
  guarded([&] { detail::declare_views(prm, n_views, n_layers); });
}

void RaycastOutBase::parse_parameters(dealii::ParameterHandler &prm)
{
  guarded(
      [&]
      {
        detail::ReadingContext context{[](const std::string &file) {
          return detail::read_text_file(file, detail::max_preset_file_size);
        }};
        const std::vector<RenderView> views = detail::read_views(detail::tree_of(prm), context);
        renderer().views.assign(views.begin(), views.end());
        if (detail::is_first_process())
          for (const std::string &warning : context.warnings)
            detail::warn(warning);
      });
}

void RaycastOutBase::set_pipeline(const PipelineSettings &pipeline)
{
  renderer().pipeline = pipeline;
}

unsigned int RaycastOutBase::n_images() const
{
  const std::optional<RenderResult> &result = renderer().result;
  return result ? result->pictures.size() : 0;
}

void RaycastOutBase::write_ppm(const std::string &filename, unsigned int view) const
{
  with_picture(renderer(), "write_ppm", view, 0,
               [&](const Team &team, const Picture &picture)
               { detail::write_ppm(team, picture.image, picture.annotations, filename); });
}

void RaycastOutBase::write_png(const std::string &filename, unsigned int view) const
{
  with_picture(renderer(), "write_png", view, 0,
               [&](const Team &team, const Picture &picture)
               { detail::write_png(team, picture.image, picture.annotations, filename); });
}

void RaycastOutBase::write_pfm(const std::string &filename, unsigned int view) const
{
  with_picture(renderer(), "write_pfm", view, 0,
               [&](const Team &team, const Picture &picture)
               { detail::write_pfm(team, picture.image, filename); });
}

void RaycastOutBase::write_depth(const std::string &filename, unsigned int view) const
{
  with_picture(renderer(), "write_depth", view, 0,
               [&](const Team &team, const Picture &picture)
               { detail::write_depth(team, picture.image, filename); });
}

RenderedImage RaycastOutBase::get_image(unsigned int view, unsigned int root) const
{
  RenderedImage result;
  with_picture(renderer(), "get_image", view, root,
               [&](const Team &team, const Picture &picture)
               {
                 require(root < team.size(), "get_image() was given rank " + std::to_string(root) +
                                                 ", but the mesh has " +
                                                 std::to_string(team.size()) +
                                                 ". Ranks count from 0.");
                 const auto pixels = detail::gather_image(team, picture.image, root);
                 team.together([&] { result = to_rendered_image(pixels, picture.image); });
               });
  return result;
}

Camera RaycastOutBase::get_camera(unsigned int view) const
{
  Camera camera = Camera::fit();
  guarded(
      [&]
      { camera = picture_for(result_for(renderer(), "get_camera"), view, "get_camera").camera; });
  return camera;
}

const RenderStatistics &RaycastOutBase::get_statistics() const
{
  const RenderResult *result = nullptr;
  guarded([&] { result = &result_for(renderer(), "get_statistics"); });
  return result->statistics;
}
} // namespace dealii_raycast
