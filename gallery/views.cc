#include "views.h"

#include <array>
#include <cmath>

namespace gallery
{
namespace
{
using namespace dealii_raycast;
using P = dealii::Point<3>;

void plumes(RenderView &view)
{
  Isosurface plumes("T", {0.26});
  plumes.color_field = "radius";
  plumes.transfer_function =
      ColorMap({{0, {1, 0.74, 0.36}}, {0.5, {0.97, 0.42, 0.14}}, {1, {0.72, 0.1, 0.2}}});
  view.add(plumes);
  Slice slice("T", P(), P(1, 0, 0), {ColorMap::cool_to_warm(), ColorRange::fixed(0, 0.5)});
  slice.mesh_lines = MeshLines{{0.1, 0.1, 0.25}, 0.5};
  view.add(slice);
  view.camera = Camera::perspective(P(3.75, 1.8, 1.05), P(0, 0.15, 0), P(0, 0, 1), 30);
  view.lighting.ambient = 0.45;
  view.lighting.diffuse = 0.25;
  view.add(ColorBar{"T"});
  view.add(ColorBar{"radius"});
}

void shell(RenderView &view)
{
  BoundarySurface surface("T", {ColorMap::cool_to_warm(), ColorRange::fixed(0, 0.6)});
  surface.mesh_lines = MeshLines{{0.05, 0.05, 0.15}, 0.6};
  view.add(surface);
  view.add(Clip::wedge(P(), P(0, 0, 1), P(1, 0, 0), 90));
  view.camera = Camera::fit(P(1, 0.9, 0.45));
  view.lighting.ambient = 0.55;
  view.add(ColorBar{"T"});
  view.show_triad = true;
}

void orbital(RenderView &view)
{
  ColorMap map({{0, {0.8, 1, 1}},
                {0.25, {0.1, 0.65, 1}},
                {0.5, {0.1, 0.05, 0.3}},
                {0.75, {1, 0.45, 0.1}},
                {1, {1, 1, 0.7}}});
  map.opacities = {{0, 1}, {0.3, 0.2}, {0.46, 0}, {0.54, 0}, {0.7, 0.2}, {1, 1}};
  view.add(Volume("psi", {map, ColorRange::symmetric(0.5), 0.3}));
  view.add(Clip::wedge(P(), P(0, 0, 1), P(1, -1.4, 0), 170));
  view.camera = Camera::perspective(P(190, 110, 50), P(), P(0, 0, 1), 30);
  view.background = Color{0, 0, 0};
  view.add(ColorBar{"psi", "ψ"});
}

void sound(RenderView &view)
{
  for (const auto &[point, normal] : {std::pair(P(), P(0, 0, 1)), std::pair(P(), P(0, 1, 0)),
                                      std::pair(P(-0.7, 0, 0), P(1, 0, 0))})
  {
    Slice slice("p", point, normal, {ColorMap::cool_to_warm(), ColorRange::symmetric(0.2)});
    slice.mesh_lines = MeshLines{{0.2, 0.2, 0.2}, 0.6};
    slice.lit = true;
    view.add(slice);
  }
  view.lighting.ambient = 0.55;
  view.add(Clip::outside_box(P(-0.701, -0.001, -0.001), P(2, 2, 2)));
  view.camera = Camera::perspective(P(2.3, 3.6, 1.9), P(0.02, 0.44, 0.32), P(0, 0, 1), 27);
  view.add(ColorBar{"p"});
  view.show_triad = true;
}

void ripples(RenderView &view)
{
  Surface surface("h", {ColorMap::viridis(), ColorRange::symmetric(0.4)});
  surface.contour_lines = ContourLines{"h", {-0.2, 0, 0.2}};
  surface.contour_lines->width = 0.7;
  view.add(surface);
  view.height_field = HeightField{"h", 0.16};
  view.camera = Camera::fit(P(0.4, -1, 1.05));
  view.add(ColorBar{"h"});
}

void ring(RenderView &view)
{
  BoundarySurface surface("stress", ColorMap::turbo());
  surface.mesh_lines = MeshLines{};
  view.add(surface);
  view.displacement = DisplacementField{"displacement", 10};
  view.camera = Camera::fit(P(0.7, 0.9, 1), P(0, 1, 0));
  view.add(ColorBar{"stress", "von Mises stress [MPa]"});
}

void pattern(RenderView &view)
{
  view.add(Surface("v"));
  view.camera = Camera::fit(P(1, 1, 0), P(0, 1, 0));
  view.add(ColorBar{"v"});
}

void cavity(RenderView &view)
{
  view.add(Surface("velocity", ColorMap({{0, {0.07, 0.1, 0.3}},
                                         {0.2, {0.05, 0.4, 0.62}},
                                         {0.42, {0.1, 0.68, 0.62}},
                                         {0.7, {0.95, 0.65, 0.15}},
                                         {1, {0.8, 0.15, 0.1}}})));
  Streamlines lines("velocity");
  lines.color = {1, 1, 1};
  view.add(lines);
  view.rays_per_pixel_side = 3;
  view.show_axes = true;
  view.add(ColorBar{"velocity", "speed"});
}

void knot(RenderView &view)
{
  Isosurface core("vorticity", {5.5});
  core.color = {0.92, 0.92, 0.95};
  view.add(core);

  // The seeds lie just above the knot, from where the lines wind around its strands.
  Streamlines lines("velocity");
  for (unsigned int i = 0; i < 54; ++i)
  {
    const double angle = 2 * dealii::numbers::PI * i / 54;
    const double radius = 0.85 + 0.36 * std::cos(3 * angle);
    lines.seeds.emplace_back(radius * std::cos(2 * angle), radius * std::sin(2 * angle),
                             0.42 * std::sin(3 * angle) + 0.2);
  }
  lines.max_length = 2.2;
  lines.radius = 0.011;
  lines.color_field = "velocity";
  lines.transfer_function = {ColorMap::turbo(), ColorRange::fixed(0, 1)};
  view.add(lines);
  view.camera = Camera::perspective(P(1.2, -4.2, 4.6), P(0.12, 0, -0.2), P(0, 0, 1), 31);
  view.lighting.ambient = 0.42;
  view.add(ColorBar{"velocity", "speed"});
}

void tetrahedra(RenderView &view)
{
  BoundarySurface surface("T", ColorMap::cool_to_warm());
  surface.mesh_lines = MeshLines{{0.05, 0.05, 0.15}, 1};
  view.add(surface);
  view.add(Clip::box(P(), P(2, 2, 2)));
  view.camera = Camera::fit(P(1, 0.62, 0.5));
  view.lighting.ambient = 0.55;
  view.add(ColorBar{"T"});
}

struct Picture
{
  const char *problem, *name;
  void (*set_up)(RenderView &);
};

constexpr std::array<Picture, 10> pictures{{{"mantle", "plumes", plumes},
                                            {"mantle", "shell", shell},
                                            {"orbital", "orbital", orbital},
                                            {"sound", "sound", sound},
                                            {"ripples", "ripples", ripples},
                                            {"ring", "ring", ring},
                                            {"pattern", "pattern", pattern},
                                            {"cavity", "cavity", cavity},
                                            {"knot", "knot", knot},
                                            {"tetrahedra", "tetrahedra", tetrahedra}}};
} // namespace

std::vector<RenderView> views_of(const std::string &problem)
{
  std::vector<RenderView> views;
  for (const Picture &picture : pictures)
    if (picture.problem == problem)
    {
      RenderView &view = views.emplace_back();
      view.name = picture.name;
      view.width = 1400;
      view.height = 1000;
      view.rays_per_pixel_side = 2;
      view.background = Color{1, 1, 1};
      picture.set_up(view);
    }
  return views;
}
} // namespace gallery
