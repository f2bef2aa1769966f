#pragma once

#include <dealii_raycast/raycast_out_base.h>

#include <gtest/gtest.h>
#include <mpi.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

// Meshes with a RaycastOut, behind an interface that spares the tests most of deal.II's headers.
namespace dealii_raycast::testing
{
using Position = dealii::Point<3>;
using ScalarField = std::function<double(const Position &)>;
using VectorField = std::function<Position(const Position &)>;

inline const Position x_axis(1, 0, 0), y_axis(0, 1, 0), z_axis(0, 0, 1), origin;

struct SampleOptions
{
  unsigned int n_refinements = 2;
  unsigned int degree = 1;
  std::function<Position(const Position &)> move = {}; ///< Applied to the coarse vertices.
  MPI_Comm communicator = MPI_COMM_WORLD;
};

/// A distributed mesh of [-1, 1]^dim. Positions have three coordinates in any dimension.
class Sample
{
public:
  virtual ~Sample() = default;

  virtual RaycastOutBase &out() = 0;
  virtual void render() = 0;
  virtual void render_frame(const TimeSeries &series, unsigned int step, double time) = 0;

  /// Replace the RaycastOut by a new one.
  virtual void renew() = 0;

  virtual void add(const std::string &name, const ScalarField &field) = 0;
  virtual void add_vector(const std::string &name, const Position &constant) = 0;
  virtual void add_flow(const std::string &name, const VectorField &field) = 0;

  /// A vector that is constant on each cell, from the cell's centre.
  virtual void add_broken_flow(const std::string &name, const VectorField &field) = 0;

  /// The last rank gives all points, wherever they lie.
  virtual void add_points(const std::string &name, const std::vector<Position> &points,
                          const std::map<std::string, std::vector<double>> &properties = {}) = 0;

  virtual void add_vector_of_wrong_size() = 0;

  /// A postprocessor's field, which calls @p value for each of its values.
  virtual void add_computed(const std::string &name, const std::function<double()> &value) = 0;

  /// A discontinuous field of degree one, from a point and the centre of its cell.
  virtual void
  add_broken(const std::string &name,
             const std::function<double(const Position &, const Position &)> &field) = 0;

  /// These functions get a cell's centre. The field of the first is x, or else FE_Nothing.
  virtual void add_with_holes(const std::string &name,
                              const std::function<bool(const Position &)> &has_values) = 0;
  virtual void add_cell_values(const std::string &name, const ScalarField &field) = 0;
  virtual void add_cell_data(const std::string &name,
                             const std::function<std::vector<double>(const Position &)> &data) = 0;
  virtual void select(const std::function<bool(const Position &)> &is_drawn) = 0;
  virtual void adapt(const std::function<unsigned int(const Position &)> &level) = 0;

  /// A picture of the last render, on all ranks.
  RenderedImage image(unsigned int view = 0);

  /// Render @p view alone.
  RenderedImage draw(const RenderView &view);
};

std::unique_ptr<Sample> make_cube(const SampleOptions &options = {});
std::unique_ptr<Sample> make_square(const SampleOptions &options = {});
std::unique_ptr<Sample> make_sheet(const SampleOptions &options = {}); ///< Of codimension one.

/// The cube with the field u = x.
std::unique_ptr<Sample> make_ramp();

unsigned int this_rank();
unsigned int last_rank();

inline Color grey(double level)
{
  return {level, level, level};
}

/// Grey from black to white over @p range.
TransferFunction ramp(const ColorRange &range);

/// White, with one extinction for all values.
TransferFunction fog(double extinction);

/// The same layer, unlit and in one colour.
template <typename Layer>
Layer plain(Layer layer, const Color &color = {1, 1, 1}, double opacity = 1)
{
  layer.color = color;
  layer.opacity = opacity;
  layer.lit = false;
  return layer;
}

template <typename Glyph>
Glyph unlit(Glyph glyph, std::optional<double> radius, const Color &color = {1, 1, 1})
{
  glyph.radius = radius;
  glyph.color = color;
  glyph.lit = false;
  return glyph;
}

/// Looks down on [-1, 1]^2 with parallel rays from z = 5, on so many pixels a side.
RenderView top_view(unsigned int n_pixels = 16);

/// The point of the plane z = 0 in a pixel of top_view().
Position under(unsigned int column, unsigned int row, unsigned int n_pixels = 16);

/// The picture of the last render, on all ranks.
RenderedImage image_on_all_ranks(const RaycastOutBase &out, unsigned int view = 0);

/// The pixels of a top view that show something where @p distance is above a quarter of a pixel, or
/// nothing where it is below minus that.
unsigned int n_wrong_pixels(const RenderedImage &top, const ScalarField &distance);

/// The largest difference of a channel, or infinity if one is not a number.
double distance(const Color &a, const Color &b);
double distance(const RenderedImage &a, const RenderedImage &b);
double distance(const RenderedImage &top, const std::function<Color(const Position &)> &expected);

/// Whether @p call throws a deal.II exception that has each of @p words, and the same on all ranks.
::testing::AssertionResult refuses(const std::function<void()> &call,
                                   const std::vector<std::string> &words);

/// Whether @p sample, from make_ramp(), renders a slice in the right colours.
::testing::AssertionResult still_works(Sample &sample);

/// Collective.
void write_file(const std::string &name, const std::string &bytes);
std::string read_bytes(const std::string &name);
} // namespace dealii_raycast::testing
