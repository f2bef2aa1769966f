#include "random_case.h"

#include "harness.h"

#include <algorithm>
#include <random>
#include <sstream>

namespace dealii_raycast::testing
{
namespace
{
using Shape = Problem::Shape;

/// The standard distributions differ between libraries, so these are our own.
class Dice
{
public:
  explicit Dice(unsigned int seed) : engine(seed) {}

  unsigned int below(unsigned int n) { return engine() % n; }
  double between(double a, double b) { return a + (b - a) * double(engine()) / 4294967296.; }
  double scale(double a, double b) { return a * std::pow(b / a, between(0, 1)); }
  bool chance(double probability) { return between(0, 1) < probability; }
  Vec point(double r) { return {between(-r, r), between(-r, r), between(-r, r)}; }
  Vec direction() { return unit(point(1)); }
  Vec color() { return point(0.5) + Vec{0.5, 0.5, 0.5}; }

  template <typename T>
  T one_of(std::initializer_list<T> choices)
  {
    return choices.begin()[below(choices.size())];
  }

  /// A sum of two plane waves, between -1 and 1, whose slope is at most @p frequency.
  reference::Formula wave(double frequency)
  {
    const Vec k = frequency * direction(), l = 0.6 * frequency * direction(), phases = point(3);
    return [=](const Vec &p)
    { return 0.6 * std::sin(dot(k, p) + phases.x) + 0.4 * std::sin(dot(l, p) + phases.y); };
  }

  /// A vector field of waves whose slope is at most @p slope.
  Problem::Map ripple(double slope)
  {
    const double frequency = between(1, 3);
    const std::array waves = {wave(frequency), wave(frequency), wave(frequency)};
    return [=](const Vec &p) {
      return slope / frequency * Vec{waves[0](p), waves[1](p), waves[2](p)};
    };
  }

private:
  std::mt19937 engine;
};

void choose_trees(Dice &dice, Problem &problem)
{
  const bool curved_sheet = problem.dim < problem.spacedim;
  problem.shape =
      problem.dim == 3
          ? dice.one_of({Shape::cube, Shape::cube, Shape::cube, Shape::shell, Shape::shell,
                         Shape::ball, Shape::cylinder, Shape::torus})
          : dice.one_of({Shape::cube, Shape::shell, curved_sheet ? Shape::torus : Shape::ball});
  problem.n_trees = problem.shape == Shape::shell ? dice.one_of({6, 6, 12}) : 1 + dice.below(3);
  if (problem.shape != Shape::cube)
    return;
  problem.orientation_seed = dice.below(1000);
  if (problem.n_trees == 3 && dice.chance(0.5))
  {
    const reference::Formula hole = dice.wave(9);
    problem.keep_tree = [hole](const Vec &centre)
    { return norm(centre) == 0 || hole(centre) < 0.3; };
    // deal.II 9.4 cannot distribute trees that touch only at an edge or a corner, so take out a
    // column.
    const Vec column{(problem.orientation_seed % 3 - 1.) / 1.5,
                     problem.orientation_seed < 500 ? 0 : 1 / 1.5, 0};
    if (problem.storage == Problem::Storage::distributed)
      problem.keep_tree = [column](const Vec &centre)
      { return std::hypot(centre.x - column.x, centre.y - column.y) > 0.1; };
  }
  if (dice.chance(0.4))
    problem.move_vertex = [ripple = dice.ripple(1.2), n = problem.n_trees](const Vec &p)
    { return p + 0.3 / n * ripple(5 * p); };
}

Problem random_problem(Dice &dice)
{
  Problem problem;
  problem.dim = dice.one_of({3, 3, 3, 3, 2});
  problem.spacedim = problem.dim == 3 || dice.chance(0.5) ? 3 : 2;
  problem.storage = dice.chance(0.8)
                        ? Problem::Storage::distributed
                        : dice.one_of({Problem::Storage::shared, Problem::Storage::serial});
  choose_trees(dice, problem);
  // deal.II's solid torus is reported to fail in p4est.
  if (problem.dim == 3 && problem.shape == Shape::torus &&
      problem.storage == Problem::Storage::distributed)
    problem.storage = Problem::Storage::shared;

  problem.mapping_degree =
      dice.chance(0.04) ? 5 + dice.below(2) : dice.one_of({1, 1, 2, 2, 2, 3, 3, 4});
  problem.element_degree = dice.chance(0.06) ? 5 + dice.below(4) : dice.one_of({1, 1, 2, 2, 3, 4});
  problem.continuous = problem.element_degree < 6 && dice.chance(0.7);
  const bool costly =
      problem.dim == 3 && std::max(problem.mapping_degree, problem.element_degree) > 3;
  const bool few_trees = problem.dim == 2 || (problem.shape == Shape::cube && problem.n_trees == 1);
  problem.n_refinements = dice.below((costly || problem.shape == Shape::torus ? 1 : 2) + few_trees);
  problem.n_adaptations = dice.below(costly                                          ? 2
                                     : problem.n_refinements > 0 && problem.dim == 3 ? 3
                                                                                     : 4);
  Vec spot = 0.8 * dice.direction();
  spot.z *= problem.spacedim - 2;
  problem.refine = [spot](const Vec &centre, double diameter)
  { return norm(centre - spot) < 0.45 * diameter; };

  const double jump = problem.continuous ? 0 : dice.one_of({0., 0.1});
  for (unsigned int f = 0; f < 2; ++f)
  {
    const reference::Formula smooth = dice.wave(dice.between(1, 7)), rough = dice.wave(50);
    problem.fields.emplace_back([=](const Vec &p, const Vec &centre)
                                { return 0.5 + 0.5 * smooth(p) + jump * rough(centre); });
  }
  if (dice.chance(0.5))
    problem.bend = [ripple = dice.ripple(dice.between(0.05, 0.45))](const Vec &p)
    { return p + ripple(p); };
  return problem;
}

reference::Camera random_camera(Dice &dice, unsigned int dim)
{
  reference::Camera camera;
  camera.orthographic = dice.chance(0.25);
  if (dice.chance(0.15)) // Along an axis, so that rays lie in faces.
  {
    const unsigned int axis = dim == 2 ? 2 : dice.below(3);
    camera.position[axis] = dice.one_of({-3., 3., 0.5});
    camera.up = {};
    camera.up[(axis + 1) % 3] = 1;
  }
  else
  {
    const double distance = dice.chance(0.25) ? dice.between(0.3, 1.2) : dice.scale(2, 20);
    camera.position = distance * dice.direction();
    camera.focal_point = dice.point(0.15);
    camera.up = dice.direction();
  }
  const double distance = norm(camera.position), height = dice.between(1.2, 3);
  camera.opening =
      camera.orthographic ? height : std::atan(height / 2 / distance) * 360 / reference::pi;
  if (dice.chance(0.15))
    camera.near = std::max(0., distance - dice.between(0, 0.8));
  if (dice.chance(0.15))
    camera.far = distance + dice.between(0.1, 0.8);
  return camera;
}

std::vector<reference::Knot> random_knots(Dice &dice)
{
  const double density = dice.scale(0.5, 30);
  if (dice.chance(0.2))
  {
    const double middle = dice.between(0.3, 0.7), width = dice.scale(1e-3, 0.05);
    return {{middle - width, dice.color(), 0},
            {middle, dice.color(), 0.02 * density / width},
            {middle + width, dice.color(), 0}};
  }
  std::vector<reference::Knot> knots(2 + dice.below(6));
  double value = dice.between(-0.1, 0.3);
  for (reference::Knot &knot : knots)
  {
    knot = {value, dice.color(), dice.chance(0.25) ? 0 : dice.between(0, density)};
    value += dice.chance(0.1) ? 0 : dice.between(0.1, 2) / knots.size();
  }
  return knots;
}

reference::Surface random_surface(Dice &dice, reference::Surface::Kind kind)
{
  reference::Surface surface{kind};
  if (dice.chance(0.7))
    surface.knots = random_knots(dice);
  surface.color_field = dice.below(2);
  surface.color = dice.color();
  surface.opacity = dice.chance(0.4) ? 1 : dice.between(0.1, 0.8);
  surface.lit = dice.chance(0.5);
  if (kind == reference::Surface::boundary && dice.chance(0.3))
    surface.boundary_ids = {dice.below(3), 3 + dice.below(3)};
  surface.point = dice.point(0.4);
  surface.normal = dice.direction();
  surface.level_field = 1 - surface.color_field;
  for (unsigned int n = 1 + dice.below(3); n > 0; --n)
    surface.levels.push_back(dice.between(0.2, 0.8));
  return surface;
}

reference::Clip random_clip(Dice &dice)
{
  using Kind = reference::Clip;
  reference::Clip clip{dice.one_of({Kind::plane, Kind::box, Kind::outside_box, Kind::wedge}),
                       dice.point(0.4), dice.direction(), dice.direction(), dice.between(20, 300)};
  if (clip.kind == Kind::outside_box)
    clip.a = clip.a - Vec{0.7, 0.7, 0.7};
  if (clip.kind == Kind::box || clip.kind == Kind::outside_box)
    clip.b = clip.a + Vec{0.8, 0.8, 0.8} + dice.color();
  return clip;
}

Scene random_scene(Dice &dice, const Problem &problem)
{
  Scene scene;
  scene.width = 17 + dice.below(60);
  scene.height = 17 + dice.below(60);
  scene.camera = random_camera(dice, problem.dim);
  scene.background = dice.color();
  scene.tolerance = dice.one_of({2e-3, 2e-3, 1e-4});
  if (problem.dim == 2)
    scene.surfaces = {random_surface(dice, reference::Surface::mesh)};
  else
  {
    for (const auto kind :
         {reference::Surface::isosurface, reference::Surface::slice, reference::Surface::boundary})
      if (dice.chance(0.25))
        scene.surfaces.push_back(random_surface(dice, kind));
    if (scene.surfaces.empty() || dice.chance(0.5))
      scene.volumes.push_back({0, random_knots(dice)});
    if (dice.chance(0.15))
      scene.volumes.push_back({1, random_knots(dice)});
  }
  while (scene.clips.size() < 2 && dice.chance(0.2))
    scene.clips.push_back(random_clip(dice));
  if (problem.dim == 3 && !scene.clips.empty() && dice.chance(0.5))
    scene.surfaces.push_back(random_surface(dice, reference::Surface::cut));
  return scene;
}

/// Gives the whole case another size and place.
void move(RandomCase &result, double scale, const Vec &offset)
{
  Problem &problem = result.problem;
  const auto back = [=](const Vec &p) { return (1 / scale) * (p - offset); };
  problem.bend = [=, first = problem.bend](const Vec &p)
  { return scale * (first ? first(p) : p) + offset; };
  for (Problem::Field &field : problem.fields)
    field = [back, first = field](const Vec &p, const Vec &centre)
    { return first(back(p), centre); };
  if (problem.displacement)
    problem.displacement = [back, first = problem.displacement](const Vec &p)
    { return first(back(p)); };
  result.scene = moved(result.scene, scale, offset);
}
} // namespace

RandomCase random_case(unsigned int seed, unsigned int attempt, unsigned int max_ranks)
{
  Dice dice(seed + 0x9e3779b9U * attempt);
  RandomCase result;
  Problem &problem = result.problem = random_problem(dice);
  Scene &scene = result.scene = random_scene(dice, problem);
  if (problem.spacedim == 2 && dice.chance(0.4))
    scene.height_scale = dice.between(-1, 1);
  else if (problem.element_degree < 4 && dice.chance(0.1))
  {
    problem.displacement = dice.ripple(0.1);
    scene.displacement_factor = dice.between(-3, 3);
  }
  if (dice.chance(0.15))
  {
    const double scale = dice.scale(1e-6, 1e6);
    Vec offset = scale * dice.point(300);
    offset.z *= problem.spacedim - 2;
    move(result, scale, offset);
  }

  using Repartition = PipelineSettings::Repartition;
  result.pipeline.repartition =
      dice.one_of({Repartition::automatic, Repartition::always, Repartition::never});
  if (dice.chance(0.5))
    result.pipeline.n_coarsening_cycles = dice.below(4);
  if (dice.chance(0.5))
    result.pipeline.n_writers = 1 + dice.below(5);
  const unsigned int n_ranks = 1 + dice.below(max_ranks);
  result.n_ranks = problem.storage == Problem::Storage::serial ? 1 : n_ranks;

  // A third lie on the middle row and column, where symmetric scenes put rays into faces.
  for (unsigned int i = 0; i < 150; ++i)
  {
    const unsigned int column = dice.below(scene.width), row = dice.below(scene.height);
    result.pixels.push_back((i % 6 == 0 ? scene.height / 2 : row) * scene.width +
                            (i % 6 == 1 ? scene.width / 2 : column));
  }
  return result;
}

RandomCase random_simplex_case(unsigned int seed, unsigned int attempt, unsigned int max_ranks)
{
  RandomCase result = random_case(seed, attempt, max_ranks);
  Dice dice(~seed);
  Problem &problem = result.problem;
  problem.shape = Shape::cube;
  problem.cells =
      problem.dim == 3 && dice.chance(0.3) ? Problem::Cells::wedges : Problem::Cells::simplices;
  if (problem.storage == Problem::Storage::distributed)
    problem.storage = Problem::Storage::shared;
  problem.keep_tree = {};
  problem.n_trees = 2 + dice.below(problem.dim == 3 ? 2 : 5);
  problem.orientation_seed = 1 + dice.below(1000);
  problem.n_refinements = problem.n_adaptations = 0;
  problem.mapping_degree = dice.one_of({1, 1, 2});
  problem.element_degree = dice.one_of({1, 2});
  return result;
}

std::string RandomCase::description() const
{
  std::ostringstream out;
  out << "<" << problem.dim << ", " << problem.spacedim << "> "
      << std::array{"distributed", "shared", "serial"}[int(problem.storage)] << ' '
      << std::array{"cube", "shell", "ball", "cylinder", "torus"}[int(problem.shape)]
      << std::array{"", " of simplices", " of wedges"}[int(problem.cells)] << " on " << n_ranks
      << " ranks, refined " << problem.n_refinements << " + " << problem.n_adaptations
      << " times, mapping " << problem.mapping_degree << (problem.bend ? " bent, " : ", ")
      << (problem.continuous ? "Q" : "DGQ") << problem.element_degree
      << (scene.height_scale || scene.displacement_factor ? ", warped; " : "; ")
      << (scene.camera.orthographic ? "orthographic" : "perspective") << ", "
      << scene.volumes.size() << " volumes, " << scene.clips.size() << " clips";
  for (const reference::Surface &surface : scene.surfaces)
    out << ", " << (surface.lit ? "lit " : "") << (surface.opacity < 1 ? "translucent " : "")
        << std::array{"mesh", "boundary", "cut", "slice", "isosurface"}[surface.kind];
  return out.str();
}
} // namespace dealii_raycast::testing
