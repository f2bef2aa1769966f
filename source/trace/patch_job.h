#pragma once

#include "trace/chord_field.h"
#include "trace/inverse_map.h"

namespace dealii_raycast::detail
{
/// The rays in the coordinates of a box around a patch, in single precision. The ray that lies i
/// columns and j rows from the reference ray has the offset e = i per_column + j per_row. At t
/// behind the base depth it is at (origin + origin_weight e) + t (direction + direction_weight e).
struct RayFrame
{
  void set(const BoxFrame &box, const Rect &rays, const ViewPlan &plan);

  /// The coordinate that changes fastest along a ray.
  unsigned int fastest_axis_at(float i, float j) const;

  /// One that is about the fastest along all rays, if there is one.
  std::optional<unsigned int> fastest_axis;

  int column = 0, row = 0;
  SplitDepth base{};
  std::array<float, 3> origin{}, direction{}, per_column{}, per_row{};
  float origin_weight = 0, direction_weight = 0;
  float near = 0, far = 0; ///< The camera's planes.
  float reach = 0;         ///< Half of the box's extent in depth.

  std::array<float, 3> error{}; ///< Bounds the roundoff in each coordinate.
  float least_slack = 0;        ///< What two floats lose of a depth.

  /// For all rays, bounds the error of the depth at a face of the box...
  float worst_error = 0;
  /// ...and the depth in which some coordinate changes by one, from below.
  float shortest_scale = 0;
};

/// Slack covers the errors of the cells on both sides of a face.
inline constexpr float slack_per_error = 2.5F;

/// A volume on a patch.
struct VolumeJob
{
  /// Take the volume with this index in the scene, and find the pieces that it needs.
  void select(const Patch &patch, unsigned int index, const ViewPlan &plan);

  /// Then prepare its field, as ChordField::prepare() does. Returns false if that fails.
  bool prepare(const TaylorBounds *path, double patch_size, const ViewPlan &plan);

  const PatchField *source = nullptr;
  const SceneVolume *volume = nullptr;
  const Ramp *ramp = nullptr;
  ChordField field;

  /// The pieces of the ramp that the field can reach, and their lower edges in the field's terms.
  /// Huge numbers follow the edges.
  unsigned int first_piece = 0, n_pieces = 1;
  std::vector<float> edges;

  float overshoot = 0; ///< How far past an edge a step may end...
  float extension = 0; ///< ...and how far past it a piece's lines go on.

  /// The extremes of the pieces' limits.
  double max_beta = 0, steepness = 0, value_error = 0;

  /// How many equal Gauss steps are enough for any chord within one piece. Zero if they are many.
  unsigned int n_steps = 0;

  /// If it is not zero, this many are enough also where they take no notice of the knots.
  unsigned int n_blind_steps = 0;

  bool too_coarse = false; ///< Halving would make the roundoff in the field matter less.

private:
  void count_steps(double patch_size, const ErrorBudget &budget);
  void count_blind_steps(double patch_size, const ErrorBudget &budget);
};

/// An isosurface on a patch.
struct LevelJob
{
  unsigned int surface = 0;
  ChordField field;
  float noise = 0; ///< Bounds the error of the field along a chord.

  /// The levels that the field can reach, in its terms, and the index of the first.
  std::vector<double> levels;
  unsigned int first_level = 0;
};

/// Neighbouring rays of one block of the canvas.
struct Packet
{
  RayBlock *block;
  unsigned int first_lane;
  int column, row; ///< Of the block.

  RaySlot slot(unsigned int lane) const { return {block, first_lane + lane}; }
  Ray ray(unsigned int lane, const ViewPlan &plan) const
  {
    return plan.ray(column + int(RayBlock::x_of(first_lane + lane)),
                    row + int(RayBlock::y_of(first_lane + lane)));
  }
};

/// For each ray of a packet, one stretch inside the patch. Along it, x runs from -1 to 1.
struct Chords
{
  PerLane<float> base, near, far; ///< A depth is `base` plus one of the others.
  PerLane<float> near_slack, far_slack;
  PerLane<float> entry_faces, exit_faces; ///< Bit masks, if the patch has a surface on a face.

  /// The reference coordinates, from -1 to 1, are polynomials of path_middle + path_half x.
  unsigned int degree = 1;
  PerLane<float> path_middle, path_half;
  std::array<std::array<PerLane<float>, max_path_degree + 1>, 3> path;

  double depth(unsigned int lane, double x) const
  {
    return double(base[lane]) + (0.5 * (1 - x) * near[lane] + 0.5 * (1 + x) * far[lane]);
  }
  Vec3 reference(unsigned int lane, double x) const
  {
    const double s = path_middle[lane] + x * path_half[lane];
    Vec3 sum;
    for (unsigned int j = degree + 1; j-- > 0;)
      sum = s * sum + Vec3{path[0][j][lane], path[1][j][lane], path[2][j][lane]};
    return sum;
  }
};

/// All that the kernel needs to trace one patch.
struct PatchJob
{
  enum class Method
  {
    affine,
    fitted, ///< Through `inverse`.
    exact   ///< Each ray in double precision.
  };

  PatchJob(const ViewPlan &plan, Canvas &canvas) : plan(plan), canvas(canvas) {}

  const ViewPlan &plan;
  Canvas &canvas;

  const Element *element = nullptr;
  const Shape *element_shape = nullptr;
  const Patch *patch = nullptr;
  std::int32_t visitor = -1; ///< Tells elements apart, if this one has several patches.

  Method method = Method::affine;
  /// The rays that can meet the patch, and those of them on the canvas. Nothing in a result may
  /// depend on the latter, since tiles depend on the partition.
  Rect footprint, rays;
  RayFrame frame;
  Axes tangents; ///< At the centre, scaled to about one, if a volume is lit.
  Distortion distortion;
  InverseMap inverse;
  float path_error = 0; ///< Of `inverse`, or of exact paths.

  /// A ray goes the exact way if the depth at a face may be wrong by more than this share of a
  /// chord.
  float precision = 0;

  /// Another rank's sliver can hide in the slack of a merged segment, and must not show in a
  /// comparison of two partitions. Hits need all of their slack, and get it since their precision
  /// is higher.
  float most_slack() const { return (plan.surfaces.empty() ? 0.4F : slack_per_error) * precision; }

  /// The first entries of the lists below, which keep their memory from patch to patch.
  Span<VolumeJob> volumes;
  Span<LevelJob> levels;
  std::vector<VolumeJob> volume_store;
  std::vector<LevelJob> level_store;

  unsigned int surface_faces = 0; ///< The faces with a surface on them.
  bool has_planes = false;        ///< Slices or clips.
  bool has_events() const { return surface_faces != 0 || has_planes || !levels.empty(); }

  Chords chords{};
  std::uint64_t n_segments = 0;
};
} // namespace dealii_raycast::detail
