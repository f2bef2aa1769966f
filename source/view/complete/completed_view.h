#pragma once

#include "composite/backdrop.h"
#include "output/annotations.h"
#include "scene/glyph_set.h"
#include "view/complete/value_range.h"

#include <dealii_raycast/render_view.h>

namespace dealii_raycast::detail
{
/// How one layer shows a field.
struct Coloring
{
  std::string field;
  ValueRange range;
  ColorTable table;
};

/// A view with nothing left automatic. All but its `glyphs` is the same on all ranks.
struct CompletedView
{
  /// Its camera has a place, its light a direction, and each surface says whether it is lit. Levels
  /// are sorted; an isosurface without any draws nothing. Lines that would not show are gone.
  RenderView view;

  /// For each layer and then each glyph, what replaces its transfer function, if a field colours
  /// it.
  std::vector<std::optional<Coloring>> colorings;

  std::size_t index = 0;   ///< Among the views of the frame.
  bool is_default = false; ///< See CheckedView.
  bool is_graph = false;   ///< Likewise.

  /// Where a CutFace was added among the layers. It belongs to the BoundarySurface after it.
  std::optional<std::size_t> added_cut;

  /// A layer's place among those that the user gave.
  unsigned int origin_of(std::size_t layer) const
  {
    return layer - (added_cut && layer > *added_cut ? 1 : 0);
  }

  Warp warp;
  Clips clips;
  std::vector<SceneClip> frame_clips; ///< They keep graphs within their axes.
  double domain_size = 0;             ///< The diagonal of the box around the warped mesh.
  Projection projection;
  Annotations annotations;
  Backdrop backdrop;

  /// The layers of a one-dimensional mesh are glyphs too, and come first.
  Glyphs glyphs;
  std::size_t n_layers_as_glyphs = 0;
  std::vector<bool> has_solids; ///< For each of these sets, on any rank.
};
} // namespace dealii_raycast::detail
