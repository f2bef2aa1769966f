#include "view/complete/clipped_boxes.h"

#include "trace/patch/patch.h"

namespace dealii_raycast::detail
{
namespace
{
enum class Fate
{
  kept,
  cut,
  removed
};

/// @p distance gives bounds on the signed distance from a plane.
template <typename Distance>
Fate fate_in(const std::vector<SceneClip> &regions, const Distance &distance)
{
  Fate worst = Fate::kept;
  for (const SceneClip &region : regions)
  {
    Fate best = Fate::removed;
    for (const Plane &plane : region.planes)
    {
      const Interval bounds = distance(plane);
      best = std::min(best, bounds.upper <= 0  ? Fate::kept
                            : bounds.lower < 0 ? Fate::cut
                                               : Fate::removed);
    }
    worst = std::max(worst, best);
  }
  return worst;
}

/// A part of a cell, with the field of each FieldClip.
struct Piece
{
  Shape shape;
  std::vector<PatchField> fields;

  Fate fate(const Clips &clips) const
  {
    Fate worst =
        fate_in(clips.regions, [this](const Plane &plane) { return shape.distance(plane); });
    for (std::size_t c = 0; c < fields.size(); ++c)
      if (clips.fields[c].removes_some(fields[c].range))
        worst = std::max(worst,
                         clips.fields[c].removes_all(fields[c].range) ? Fate::removed : Fate::cut);
    return worst;
  }
};

/// Halves a piece in the directions in turn, and adds what stays to @p left.
void add_remains(const Piece &piece, unsigned int depth, const Clips &clips, double resolution,
                 Box &left)
{
  Box grown = left;
  const Box box = piece.shape.box();
  grown.include(box);
  const Fate fate = piece.fate(clips);
  if (fate == Fate::removed || (grown.lower == left.lower && grown.upper == left.upper))
    return;

  constexpr unsigned int most_halvings = 12;
  if (fate == Fate::kept || norm(box.upper - box.lower) <= resolution ||
      depth >= most_halvings * piece.shape.dim)
  {
    left = grown;
    return;
  }
  for (const unsigned int side : {0, 1})
  {
    Piece half = piece;
    half.shape.halve(depth % half.shape.dim, side);
    for (PatchField &field : half.fields)
      field.halve(depth % half.shape.dim, side);
    add_remains(half, depth + 1, clips, resolution, left);
  }
}
} // namespace

LargeVector<Box> clipped_boxes(InputCells &source, const Warp &warp, const Clips &clips,
                               double resolution)
{
  LargeVector<Box> boxes = source.boxes(warp);
  LargeVector<std::uint32_t> undecided;
  for (std::uint32_t cell = 0; cell < boxes.size(); ++cell)
  {
    Box &box = boxes[cell];
    const Fate fate = box.empty() ? Fate::removed
                                  : fate_in(clips.regions, [&box](const Plane &plane)
                                            { return box.distance(plane); });
    if (fate == Fate::cut || (fate == Fate::kept && !clips.fields.empty()))
      undecided.push_back(cell);
    if (fate != Fate::kept || !clips.fields.empty())
      box = {};
  }

  constexpr std::size_t batch = 16384;
  Piece whole{{}, std::vector<PatchField>(clips.fields.size())};
  for (std::size_t first = 0; first < undecided.size(); first += batch)
  {
    const ElementSet elements =
        source.extract({&undecided[first], std::min(batch, undecided.size() - first)});
    for (std::size_t e = 0; e < elements.size(); ++e)
    {
      whole.shape.load(elements[e], warp);
      for (std::size_t c = 0; c < clips.fields.size(); ++c)
        whole.fields[c].load(elements[e], clips.fields[c].field);
      add_remains(whole, 0, clips, resolution, boxes[undecided[first + e]]);
    }
  }
  return boxes;
}
} // namespace dealii_raycast::detail
