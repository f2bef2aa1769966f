#pragma once

#include "sample.h"

// The run that made data/series-1, with release 1.0.0: steps 0, 1 and 2. All later releases must
// carry it on, so add a new folder for a new format, and leave this one alone.
namespace dealii_raycast::testing
{
/// The cube grows and its field shrinks, so a frame shows whether the first ones are held. With
/// @p flat the mesh is a square, in a series of its own.
inline std::unique_ptr<Sample> add_stored_series_frame(const TimeSeries &series, bool flat,
                                                       unsigned int step)
{
  SampleOptions options;
  options.move = [=](const Position &p) { return (1 + 0.25 * step) * p; };
  auto sample = flat ? make_square(options) : make_cube(options);
  sample->add("u", [=](const Position &p) { return (2 + p[0]) / (1 + step); });
  sample->add_vector("d", Position(0.25, 0, 0));

  RenderView view;
  view.width = 24;
  view.height = 16;
  sample->out().add_view(view);

  view.name = "orbit";
  view.camera = Camera::fit().orbit(20);
  view.add(Volume("u", {ColorMap::inferno(), ColorRange::logarithmic()}));
  if (flat)
    view.height_field = HeightField{"u"};
  else
    view.displacement = DisplacementField{"d"};
  sample->out().add_view(view);

  sample->render_frame(series, step, 0.5 * step);
  return sample;
}
} // namespace dealii_raycast::testing
