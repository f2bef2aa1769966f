#include "view/check/view_digest.h"

#include "view/parts/option_visitor.h"

namespace dealii_raycast::detail
{
namespace
{
class Digester : public OptionVisitor<Digester>
{
public:
  using OptionVisitor::part;

  void topic(const char *name) { topics.push_back({name, {}}); }

  template <typename T>
  void row(const char *, const T &member, const char *, const OptionLimits & = {})
  {
    add(member);
  }

  template <typename T>
  void part(std::optional<T> &value)
  {
    add(value.has_value());
    OptionVisitor::part(value);
  }

  template <typename T>
  void numbered(const char *name, std::vector<T> &items, unsigned int max_count, const char *noun)
  {
    add(items.size());
    OptionVisitor::numbered(name, items, max_count, noun);
  }

  template <typename Kinds, typename Variant>
  void one_of(const Kinds &kinds, Variant &value, const char *description)
  {
    add(value.index());
    OptionVisitor::one_of(kinds, value, description);
  }

  template <typename T>
  void function(const std::optional<T> &user_optics)
  {
    add(user_optics.has_value());
    if (!user_optics)
      return;
    const UserFunction user = Access::function(*user_optics);
    digest().add(user.form, user.inputs.fields, user.inputs.gradients, user.inputs.cell_data);
  }

  void part(std::optional<Camera> &given)
  {
    const Camera camera = given.value_or(Camera::fit());
    const CameraPose pose = Access::pose(camera);
    const CameraFit fit = Access::fit(camera);
    digest().add(camera.is_fitted(), camera.near_distance, camera.far_distance, pose.orthographic,
                 pose.opening, fit.magnification, fit.turn, fit.after_clips);
    for (const Vec3 &v : {pose.position, pose.focal_point, pose.up, fit.from.value_or(Vec3())})
      add(v);
  }

  void part(Clip &clip)
  {
    if (const auto &level = Access::level(clip))
      digest().add(level->field, level->value, level->removes_below);
    for (const SceneClip &region : Access::regions(clip))
    {
      add(region.planes.size());
      for (const Plane &plane : region.planes)
      {
        add(plane.point);
        add(plane.normal);
      }
    }
  }

  void part(ColorMap &map)
  {
    add(map.stops);
    add(map.opacities);
    add(map.nan_color);
  }

  std::vector<Shared> topics;

private:
  Digest &digest() { return topics.back().digest; }

  template <typename T>
  void add(const T &value)
  {
    digest().add(Numbers::in(value));
  }

  void add(const Vec3 &v) { digest().add(v.x, v.y, v.z); }
  void add(const std::optional<std::string> &text) { digest().add(text); }
  void add(const std::vector<std::string> &names) { digest().add(names); }
  void add(const DisplacementField &names) { digest().add(names.field, names.components); }

  void add(const Background &background)
  {
    const Backdrop backdrop = Access::backdrop(background);
    digest().add(backdrop.color, backdrop.transparent, bool(backdrop.skybox));
  }
};
} // namespace

std::vector<Shared> shared_parts(RenderView view, std::size_t index)
{
  Digester digester;
  digester.part(view);
  for (Shared &topic : digester.topics)
    topic.name += " of view " + std::to_string(index);
  return std::move(digester.topics);
}
} // namespace dealii_raycast::detail
