#pragma once

#include "geometry/reference_cell.h"
#include "geometry/shape.h"
#include "trace/patch/view_plan.h"

namespace dealii_raycast::detail
{
/// A field that is followed along chords, on a patch.
struct PatchField
{
  enum class State
  {
    regular,
    not_finite,
    absent ///< A hole, or a layer that follows no field.
  };

  State state = State::absent;
  double offset = 0; ///< Taken out of the net, which so keeps its precision as it shrinks.
  Net<double> net;
  Interval range; ///< Bounds the field, offset included. It is empty if that is not finite.

  void load(const Element &element, unsigned int slot);

  /// Become the lower (0) or the upper (1) half in direction @p d.
  void halve(unsigned int d, unsigned int side);
};

/// A box of an element's reference cell with its geometry and fields, and with the layers that can
/// show in it. It is the whole element until it is halved.
struct Patch
{
  Shape shape; ///< In camera coordinates.
  Vec3 origin, size;

  /// The faces of the patch that lie in faces of the element, as a bit mask.
  unsigned int outer_faces = 0;

  /// A straight tetrahedron or wedge is traced in its unfolded form, and this is then its kind. Its
  /// shape is affine, and only the part within the walls of that kind belongs to the cell.
  CellKind unfolded;

  /// One for each of the scene's volumes, for each of its surfaces, and for each of its FieldClips.
  std::vector<PatchField> volume_fields, level_fields, clip_fields;

  /// Indices into the scene's lists. The clips are those that can cut the patch.
  std::vector<unsigned int> volumes, surfaces, clips, field_clips;

  /// Become an element. Returns whether it can show; if not, the patch is unusable.
  bool load(const Element &element, const ViewPlan &plan)
  {
    return load_fields(element, plan) && load_shape(element, plan);
  }

  /// Its two steps. The first keeps the layers that the element's fields and faces allow, and the
  /// second those that its place and the clips leave of them.
  bool load_fields(const Element &element, const ViewPlan &plan);
  bool load_shape(const Element &element, const ViewPlan &plan);

  /// Whether the element that was just loaded can be traced in its unfolded form, and becoming
  /// that.
  bool can_unfold(const Element &element) const;
  void become_unfolded(const Element &unfolded_element, const ViewPlan &plan);

  /// The wall of the element's cell, or else of the patch's cube, that has a face's number. It is
  /// in the patch's reference coordinates, from -1 to 1.
  Wall wall(ReferenceFace face) const;

  /// The user's layers that `volumes` and `surfaces` belong to, as a bit mask.
  std::uint64_t layers(const Scene &scene) const;

  /// Whether a surface of levels can pass through the inside.
  bool holds_level(unsigned int surface, const ViewPlan &plan) const;

  /// Whether a FieldClip removes a surface's hit at a point of the patch, from -1 to 1.
  bool removes_hit(unsigned int surface, unsigned int level, const Vec3 &x,
                   const ViewPlan &plan) const;

  /// Become a half of @p parent. Returns whether it can show.
  bool become_half(const Patch &parent, unsigned int d, unsigned int side, const Element &element,
                   const ViewPlan &plan);

  /// The faces of the patch that a surface covers, as a bit mask: all of each, or some of it.
  unsigned int whole_faces_of(const SceneSurface &surface, const Element &element) const;
  unsigned int faces_of(const SceneSurface &surface, const Element &element) const;

  /// From the patch's reference cell as [-1, 1] to the element's unit cell.
  Vec3 to_element(const Vec3 &x) const
  {
    Vec3 result;
    for (unsigned int d = 0; d < 3; ++d)
      result[d] = origin[d] + size[d] * std::clamp(0.5 + 0.5 * x[d], 0.0, 1.0);
    return result;
  }

private:
  /// The faces of the cell that can bound the patch, as a bit mask.
  unsigned int cell_faces() const
  {
    return outer_faces | (unfolded.unfolds() ? 1U << CellKind::slanted_face : 0);
  }

  void drop_layers_by_value(const Element &element, const ViewPlan &plan);
  bool drop_layers_by_field_clips(const ViewPlan &plan);
  bool drop_layers_by_place(const ViewPlan &plan);
};
} // namespace dealii_raycast::detail
