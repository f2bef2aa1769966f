// Users' media and materials against closed forms. Rays go down from z = 1 to z = -1.

#include "sample.h"

#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
using Results = std::vector<Color>;

const Color behind{0.2, 0.4, 0.6};

RenderView view_of(const RenderView::Layer &layer)
{
  RenderView view = top_view();
  view.background = behind;
  view.tolerance = 1e-4;
  view.add(layer);
  return view;
}

/// A cube with v = 7 and u = z^2 + x y. Its upper half has the data {0.25, 0.75}, and its lower
/// half {0.25}.
std::unique_ptr<Sample> make_sample()
{
  auto sample = make_cube({2, 2});
  sample->add("v", [](const Position &) { return 7; });
  sample->add("u", [](const Position &p) { return p[2] * p[2] + p[0] * p[1]; });
  sample->add_cell_data("unused", [](const Position &) { return std::vector{9.}; });
  sample->add_cell_data("parts",
                        [](const Position &p) {
                          return p[2] > 0 ? std::vector{0.25, 0.75} : std::vector{0.25};
                        });
  sample->out().set_pipeline({PipelineSettings::Repartition::always, 1, {}});
  return sample;
}

double sum(const std::vector<double> &numbers)
{
  double total = 0;
  for (const double number : numbers)
    total += number;
  return total;
}

TEST(Media, CoefficientsFromValuesAndPoints)
{
  const auto function = [](const OpticalSamples &samples, Results &absorption, Results &emission)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      const double z = samples.points[i][2], xy = samples.values[0][i] - z * z;
      absorption[i] = {0.5, 1, 2};
      emission[i].r = emission[i].g = emission[i].b = (2 + z + xy) / samples.values[1][i];
    }
  };
  const RenderView view = view_of(Volume(OpticalMedium::from_coefficients(function, {{"u", "v"}})));

  // The integral of (3 + x y - s) exp(-beta s) / 7 over s from 0 to 2.
  const auto expected = [](const Position &p)
  {
    Color color{0.5, 1, 2};
    for (unsigned int c = 0; c < 3; ++c)
    {
      const double beta = color[c], a = std::exp(-2 * beta);
      const double moment = (1 - a * (1 + 2 * beta)) / (beta * beta);
      color[c] = a * behind[c] + ((3 + p[0] * p[1]) * (1 - a) / beta - moment) / 7;
    }
    return color;
  };
  EXPECT_LT(distance(make_sample()->draw(view), expected), view.tolerance);
}

TEST(Media, CoefficientsFromGradientsAndDirections)
{
  // Along the ray, u falls at the rate 2 z. So beta = 1 + z, whose integral is 2.
  const auto function = [](const OpticalSamples &samples, Results &absorption, Results &emission)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      const dealii::Tensor<1, 3> &gradient = samples.gradients[0][i];
      const double beta = 1 - gradient * samples.directions[i] / 2;
      absorption[i] = {beta, beta, beta};
      emission[i] = {beta * gradient[0], beta * gradient[1], 0};
    }
  };
  const RenderView view =
      view_of(Volume(OpticalMedium::from_coefficients(function, {{"u"}, true})));
  const double a = std::exp(-2.);
  EXPECT_LT(distance(make_sample()->draw(view),
                     [&](const Position &p) {
                       return Color{a * behind.r + (1 - a) * p[1], a * behind.g + (1 - a) * p[0],
                                    a * behind.b};
                     }),
            view.tolerance);
}

/// A layer with beta = 1 that glows red, over one with beta = 0.25 that glows green. Both have the
/// blue intensity du/dx = y.
Color two_layers(const Position &p)
{
  const double upper = std::exp(-1.), lower = std::exp(-0.25), a = upper * lower;
  return {a * behind.r + 1 - upper, a * behind.g + upper * (1 - lower),
          a * behind.b + (1 - a) * p[1]};
}

Color glow(const OpticalSamples &samples, std::size_t i)
{
  const double is_upper = samples.cell_data.size() == 2 ? 1 : 0;
  return {is_upper, 1 - is_upper, samples.gradients[0][i][0]};
}

TEST(Media, AllThreeFormsWithCellData)
{
  const auto coefficients =
      [](const OpticalSamples &samples, Results &absorption, Results &emission)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
      for (unsigned int c = 0; c < 3; ++c)
      {
        absorption[i][c] = sum(samples.cell_data);
        emission[i][c] = absorption[i][c] * glow(samples, i)[c];
      }
  };
  const auto intensities = [](const OpticalSamples &samples, Results &a, Results &intensity)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      a[i].r = a[i].g = a[i].b = std::exp(-sum(samples.cell_data) * samples.lengths[i]);
      intensity[i] = glow(samples, i);
    }
  };
  const auto segments = [&](const OpticalSamples &samples, Results &a, Results &b)
  {
    intensities(samples, a, b);
    for (std::size_t i = 0; i < samples.size(); ++i)
      for (unsigned int c = 0; c < 3; ++c)
        b[i][c] *= 1 - a[i][c];
  };

  const auto sample = make_sample();
  const OpticalInputs inputs{{"u"}, true, "parts"};
  for (const OpticalMedium &medium : {OpticalMedium::from_coefficients(coefficients, inputs),
                                      OpticalMedium::from_segments(segments, inputs),
                                      OpticalMedium::from_intensities(intensities, inputs)})
    EXPECT_LT(distance(sample->draw(view_of(Volume(medium))), two_layers), 1e-4);
}

TEST(Media, MixWithTheVolumeOfAField)
{
  const auto absorb = [](const OpticalSamples &samples, Results &absorption, Results &) {
    absorption.assign(samples.size(), {0.75, 0.75, 0.75});
  };
  RenderView view = view_of(Volume(OpticalMedium::from_coefficients(absorb)));
  view.add(Volume("v", TransferFunction({{0, {1, 0, 0}, 0.25}, {9, {1, 0, 0}, 0.25}})));
  const double a = std::exp(-2.);
  EXPECT_LT(distance(make_sample()->draw(view),
                     [&](const Position &) {
                       return Color{a * behind.r + 0.25 * (1 - a), a * behind.g, a * behind.b};
                     }),
            view.tolerance);
}

TEST(Media, EachIntegratorHasItsOwnError)
{
  // With emission z^4 alone and one step in each of four cells, each scheme is a quadrature rule.
  const auto function = [](const OpticalSamples &samples, Results &, Results &emission)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
      emission[i].r = std::pow(1 + samples.points[i][2], 4) / 8;
  };
  using Rule = std::vector<std::pair<double, double>>;
  using Integrator = RenderView::Integrator;
  const double offset = std::sqrt(3.) / 6;
  const Rule simpson = {{0, 1. / 6}, {0.5, 4. / 6}, {1, 1. / 6}};
  const auto sample = make_sample();
  for (const auto &[integrator, rule] : std::vector<std::pair<Integrator, Rule>>{
           {Integrator::euler, {{0, 1}}},
           {Integrator::heun2, {{0, 0.5}, {1, 0.5}}},
           {Integrator::heun3, {{0, 0.25}, {2. / 3, 0.75}}},
           {Integrator::rk4, simpson},
           {Integrator::gauss, {{0.5 - offset, 0.5}, {0.5 + offset, 0.5}}},
           {Integrator::simpson, simpson}})
  {
    double expected = behind.r;
    for (unsigned int cell = 0; cell < 4; ++cell)
      for (const auto &[node, weight] : rule)
        expected += 0.5 * weight * std::pow(0.5 * (cell + node), 4) / 8;
    RenderView view = view_of(Volume(OpticalMedium::from_coefficients(function)));
    view.integrator = integrator;
    EXPECT_NEAR(sample->draw(view).color(3, 5).r, expected, 2e-5) << static_cast<int>(integrator);
  }
}

TEST(Materials, FollowTheAngleLaw)
{
  const auto function = [](const OpticalSamples &samples, Results &a, Results &intensity)
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      a[i] = {0.5, 0.25, 0};
      intensity[i] = {samples.values[0][i], samples.normals[i][2], sum(samples.cell_data)};
    }
  };

  // The plane z = -0.75 x, whose normal is 0.8 along the rays.
  Slice slice("", {0, 0, 0}, Position(-0.6, 0, -0.8));
  slice.material = SurfaceMaterial(function, {{"u"}, false, "parts"});
  const auto expected = [](const Position &p)
  {
    const double z = -0.75 * p[0], red = std::pow(0.5, 1.25), green = std::pow(0.25, 1.25);
    return Color{red * behind.r + (1 - red) * (z * z + p[0] * p[1]),
                 green * behind.g + (1 - green) * 0.8, z > 0 ? 1 : 0.25};
  };
  EXPECT_LT(distance(make_sample()->draw(view_of(slice)), expected), 1e-4);
}

TEST(Skybox, GetsEachRaysUnitDirection)
{
  RenderView view = top_view();
  view.camera = Camera::perspective({0, 0, -3}, {0, 0, -4}, Position(0, 1, 0), 90);
  view.background = Background::skybox([](const auto &d) { return Color{d[0], d[1], d[2]}; });
  const auto expected = [](const Position &p)
  {
    const double length = std::sqrt(1 + p.square());
    return Color{p[0] / length, p[1] / length, -1 / length};
  };
  EXPECT_LT(distance(make_ramp()->draw(view), expected), 1e-4);
}
} // namespace
} // namespace dealii_raycast::testing
