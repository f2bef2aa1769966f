#include "host.h"
#include "output/annotations.h"
#include "sample.h"

#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <set>
#include <sstream>
#include <stdexcept>

namespace dealii_raycast::testing
{
namespace
{
namespace fs = std::filesystem;

const Color nan_color{1, 0, 1};

std::set<std::string> files_in(const std::string &folder)
{
  MPI_Barrier(MPI_COMM_WORLD);
  std::set<std::string> names;
  for (const auto &entry : fs::directory_iterator(folder))
    names.insert(entry.path().filename());
  MPI_Barrier(MPI_COMM_WORLD);
  return names;
}

void make_folder(const std::string &name)
{
  if (this_rank() == 0)
    fs::create_directories(name);
  MPI_Barrier(MPI_COMM_WORLD);
}

/// While it lives, writes past @p size bytes fail, as on a disk that fills up.
class SmallDisk
{
public:
  explicit SmallDisk(rlim_t size) : handler(std::signal(SIGXFSZ, SIG_IGN))
  {
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{size, before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  SmallDisk(const SmallDisk &) = delete;
  SmallDisk &operator=(const SmallDisk &) = delete;
  ~SmallDisk()
  {
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);
  }

private:
  rlimit before{};
  void (*handler)(int);
};

void throw_on_last_rank()
{
  if (this_rank() == last_rank())
    throw std::runtime_error("the user's own words");
}

/// Has every kind of layer, and every automatic setting.
RenderView busy_view()
{
  RenderView view;
  view.width = 61;
  view.height = 47;
  BoundarySurface boundary("u", {ColorMap::turbo(), ColorRange::logarithmic()});
  boundary.opacity = 0.5;
  boundary.mesh_lines = MeshLines();
  boundary.contour_lines = ContourLines();
  Volume volume;
  volume.lit = true;
  view.layers = {volume, boundary, Isosurface(), Slice("u", origin, z_axis)};
  view.add(Clip::wedge(origin, z_axis, Position(1, 0, 0), 90));
  view.background = Background::checkerboard();
  if (detail::can_annotate())
  {
    view.add(ColorBar());
    view.time = 1234.5;
    view.show_triad = true;
  }
  return view;
}

TEST(Faults, PathsThatCannotBeWritten)
{
  const auto sample = make_ramp();
  const RaycastOutBase &out = sample->out();
  make_folder("paths/folder");
  write_file("paths/file", "kept");
  EXPECT_TRUE(still_works(*sample));
  for (const std::string path : {"paths/absent/a", "paths/folder", "paths/file/a"})
  {
    EXPECT_TRUE(refuses([&] { out.write_ppm(path); }, {path}));
    EXPECT_TRUE(refuses([&] { out.write_pfm(path); }, {path}));
    EXPECT_TRUE(refuses([&] { out.write_depth(path); }, {path}));
    EXPECT_TRUE(refuses([&] { out.write_png(path); }, {}));
  }
  const TimeSeries series("paths/file", TimeSeries::Format::ppm);
  EXPECT_TRUE(refuses([&] { sample->render_frame(series, 0, 0); }, {"paths/file"}));
  EXPECT_EQ(files_in("paths"), (std::set<std::string>{"file", "folder"}));
  EXPECT_EQ(read_bytes("paths/file"), "kept");
  EXPECT_TRUE(still_works(*sample));
}

TEST(Faults, AFullDiskLeavesTheEarlierFile)
{
  const auto sample = make_ramp();
  make_folder("disk");
  write_file("disk/a", "kept");
  RenderView view = busy_view();
  view.width = view.height = 160;
  sample->draw(view);
  {
    const SmallDisk disk(6000);
    EXPECT_TRUE(refuses([&] { sample->out().write_ppm("disk/a"); }, {"disk/a"}));
    EXPECT_TRUE(refuses([&] { sample->out().write_pfm("disk/a"); }, {"disk/a"}));
    EXPECT_TRUE(refuses([&] { sample->out().write_png("disk/a"); }, {}));
  }
  EXPECT_EQ(read_bytes("disk/a"), "kept");
  EXPECT_EQ(files_in("disk").size(), 1U);

  // The picture is still there, and a smaller one leaves no tail of it.
  sample->out().write_ppm("disk/a");
  EXPECT_EQ(read_bytes("disk/a").size(),
            std::string("P6\n160 160\n255\n").size() + 160UL * 160 * 3);
  EXPECT_TRUE(still_works(*sample));
  sample->out().write_ppm("disk/a");
  EXPECT_EQ(read_bytes("disk/a").size(), std::string("P6\n16 16\n255\n").size() + 16UL * 16 * 3);
}

TEST(Faults, UserCodeThrowsOnOneRank)
{
  const auto sample = make_ramp();
  sample->add_computed("computed", [] { return throw_on_last_rank(), 1.; });
  sample->add_cell_data("data", [](const Position &)
                        { return throw_on_last_rank(), std::vector<double>(); });
  const auto throws = [](const OpticalSamples &, std::vector<Color> &, std::vector<Color> &)
  { throw_on_last_rank(); };
  const auto nothing = [](const OpticalSamples &, std::vector<Color> &, std::vector<Color> &) {};

  std::vector<RenderView> views(6, top_view());
  views[0].add(Volume(OpticalMedium::from_coefficients(throws)));
  views[1].add(Volume(OpticalMedium::from_segments(nothing, {{}, false, "data"})));
  BoundarySurface boundary;
  boundary.opacity = 0.5;
  boundary.material = SurfaceMaterial(throws);
  views[2].add(boundary);
  views[3].add(Volume("computed"));
  views[4].add(Volume("computed", {ColorMap::grey(), ColorRange::fixed(0, 1)}));
  views[5].width = views[5].height = 300;
  views[5].background =
      Background::skybox([](const auto &) { return throw_on_last_rank(), Color(); });

  for (const auto repartition :
       {PipelineSettings::Repartition::never, PipelineSettings::Repartition::always})
    for (const RenderView &view : views)
    {
      sample->out().set_pipeline({repartition, 1, last_rank() + 1});
      EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"the user's own words"}));
      EXPECT_TRUE(still_works(*sample));
    }
}

TEST(Faults, AMediumThrowsNoStandardExceptionOrResizesItsResults)
{
  const auto sample = make_ramp();
  RenderView view = top_view();
  view.layers = {
      Volume(OpticalMedium::from_segments([](const auto &, auto &, auto &) { throw 1; }))};
  EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"exception"}));
  view.layers = {
      Volume(OpticalMedium::from_segments([](const auto &, auto &a, auto &) { a.clear(); }))};
  EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"size of its results"}));
  EXPECT_TRUE(still_works(*sample));
}

TEST(Faults, RanksPassDifferentThings)
{
  if (last_rank() == 0)
    GTEST_SKIP() << "One rank cannot differ.";
  const auto sample = make_ramp();
  RaycastOutBase &out = sample->out();
  const auto expect = [&](const std::function<void(RenderView &)> &change, const std::string &words)
  {
    out.clear_views();
    out.add_view(busy_view());
    if (this_rank() == last_rank())
      change(out.get_view());
    EXPECT_TRUE(refuses([&] { sample->render(); }, {"The ranks differ", words}));
    out.set_pipeline({});
    EXPECT_TRUE(still_works(*sample));
  };
  expect([](RenderView &v) { v.width = 0; }, "size of view 0");
  expect([](RenderView &v) { v.camera = Camera::fit().zoom(1 + 1e-15); }, "camera of view 0");
  expect([](RenderView &v) { v.tolerance = 1e-3; }, "tolerance");
  expect([](RenderView &v) { v.layers[0] = Volume("absent"); }, "layers");
  expect([](RenderView &v) { std::get<Slice>(v.layers[3]).transfer_function.range.lower = 0; },
         "layers");
  expect([](RenderView &v) { v.clips.clear(); }, "clips");
  expect([](RenderView &v) { v.background = Background::transparent(); }, "background");
  expect([](RenderView &v) { v.title = "a"; }, "annotations");
  expect([&](RenderView &) { out.clear_views(); }, "number of views");
  expect([&](RenderView &) { out.add_views(ViewFile("views.prm")); }, "file of views");
  expect([&](RenderView &) { out.set_pipeline({{}, 1, {}}); }, "pipeline");

  EXPECT_TRUE(refuses([&] { out.write_ppm("a.ppm", this_rank()); }, {"The ranks differ"}));
  EXPECT_TRUE(refuses([&] { this_rank() == 0 ? out.write_ppm("a") : out.write_pfm("a"); },
                      {"The ranks differ"}));
  EXPECT_TRUE(refuses([&] { sample->render_frame(TimeSeries(), this_rank(), 0); }, {"step"}));
  EXPECT_TRUE(still_works(*sample));
}

TEST(Faults, PlacesThatAreNotFiniteGetTheNanColourAndAreCounted)
{
  for (const double bad : {double(NAN), HUGE_VAL, -HUGE_VAL})
  {
    // The nodes at x = 1 spoil the last of four layers of cells, and leave the range -1 to 0.5.
    const auto sample = make_cube();
    sample->add("u", [&](const Position &p) { return p[0] > 0.9 ? bad : p[0]; });
    RenderView view = top_view();
    view.add(Slice("u", {0, 0, 0.1}, z_axis));
    const ColorMap viridis = ColorMap::viridis();
    EXPECT_LT(distance(sample->draw(view), [&](const Position &p)
                       { return p[0] > 0.5 ? nan_color : viridis((p[0] + 1) / 1.5); }),
              view.tolerance);
    EXPECT_EQ(sample->out().get_statistics().n_non_finite_cells, 16U);
  }
}

TEST(Faults, AFieldThatIsAllNanShowsAsSuch)
{
  const auto sample = make_cube();
  sample->add("u", [](const Position &) { return NAN; });
  for (const TransferFunction &function :
       {TransferFunction(), TransferFunction(ColorMap::grey(), ColorRange::logarithmic()),
        TransferFunction(ColorMap::grey(), ColorRange::symmetric()),
        TransferFunction(std::vector<TransferFunction::Knot>(1))})
  {
    RenderView view = top_view();
    view.add(Volume("u", function));
    EXPECT_LT(distance(sample->draw(view), [](const Position &) { return nan_color; }), 0.05);
  }
  sample->draw(busy_view());
  sample->out().write_ppm("nan.ppm");
  EXPECT_EQ(sample->out().get_statistics().n_non_finite_cells, 64U);
}

TEST(Faults, InvertedAndFlatCells)
{
  RenderView view = top_view();
  view.add(Volume("u", TransferFunction({{0, {1, 1, 1}, 0.5}, {1, {1, 1, 1}, 0.5}})));
  for (const double stretch : {-1., 0., 1e-6})
  {
    SampleOptions options;
    options.move = [&](const Position &p) { return Position(p[0], p[1], stretch * p[2]); };
    const auto sample = make_cube(options);
    sample->add("u", [](const Position &p) { return p[0]; });
    const double grey = 1 - std::exp(-std::abs(stretch));
    EXPECT_LT(distance(sample->draw(view),
                       [&](const Position &) {
                         return Color{grey, grey, grey};
                       }),
              view.tolerance);
    const RenderedImage busy = sample->draw(busy_view());
    EXPECT_EQ(distance(busy, busy), 0) << "A pixel is not finite.";
  }
}

TEST(Faults, FoldedCellsShowInTheStatistics)
{
  RenderView view = top_view();
  view.add(Volume("u"));
  for (const bool folded : {false, true})
  {
    // A corner of the one cell moves inwards a little, or past the centre.
    const Position corner(1, 1, 1), moved = folded ? Position(-0.6, -0.3, -0.5) : 0.8 * corner;
    SampleOptions options;
    options.n_refinements = 0;
    options.move = [&](const Position &p) { return p.distance(corner) < 0.1 ? moved : p; };
    const auto sample = make_cube(options);
    sample->add("u", [](const Position &p) { return p[0] * p[1]; });
    sample->draw(view);

    std::ostringstream text;
    text << sample->out().get_statistics();
    EXPECT_EQ(sample->out().get_statistics().n_inexact_chords > 0, folded);
    EXPECT_EQ(text.str().find("folded") != std::string::npos, folded);
  }
}

TEST(Faults, NothingInViewGivesTheBackground)
{
  const auto sample = make_ramp();
  const auto background = [](const Position &) { return Color{0.25, 0.5, 1}; };
  RenderView view = top_view();
  view.background = background(origin);
  view.camera = Camera::perspective({0, 0, 5}, {0, 0, 9}, Position(0, 1, 0), 40);
  EXPECT_EQ(distance(sample->draw(view), background), 0);

  view.camera.reset();
  sample->select([](const Position &) { return false; });
  EXPECT_EQ(distance(sample->draw(view), background), 0);
}

TEST(Faults, TheHostTrapsFloatingPointExceptions)
{
  const auto sample = make_cube();
  sample->add("u", [](const Position &p) { return p[0] > 0.9 ? NAN : p[0]; });
  const RenderedImage expected = sample->draw(busy_view());
  RenderedImage image;
  {
    const TrapsOn traps;
    RenderView view = busy_view();
    image = sample->draw(view);
    sample->out().write_ppm("traps.ppm");
    sample->out().write_pfm("traps.pfm");
    std::ostringstream table;
    table << sample->out().get_statistics();
    sample->render_frame(TimeSeries("traps", TimeSeries::Format::ppm), 0, 0);
    view.tolerance = NAN;
    EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"tolerance"}));
    EXPECT_TRUE(refuses([] { Camera::orthographic(z_axis, origin, origin, NAN); }, {"camera"}));
    EXPECT_EQ(fegetexcept(), TrapsOn::traps);
    EXPECT_EQ(std::fetestexcept(TrapsOn::traps), 0);
  }
  EXPECT_LT(distance(image, expected), 1e-4);
}

TEST(Faults, TheHostHasMessagesInFlight)
{
  const auto sample = make_ramp();
  sample->out().set_pipeline({PipelineSettings::Repartition::always, 2, {}});
  const int next = static_cast<int>((this_rank() + 1) % (last_rank() + 1));
  const int sent = 42;
  const auto work = [&]
  {
    EXPECT_TRUE(still_works(*sample));
    sample->out().write_ppm("messages.ppm");
  };

  // A receive that would take any of our messages.
  int received = 0, done = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
  work();
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  EXPECT_EQ(done, 0);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Send(&sent, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, sent);
  MPI_Barrier(MPI_COMM_WORLD);

  // Messages that any of our receives could take.
  std::vector<MPI_Request> requests(300);
  for (std::size_t tag = 0; tag < requests.size(); ++tag)
    MPI_Isend(&sent, 1, MPI_INT, next, static_cast<int>(tag), MPI_COMM_WORLD, &requests[tag]);
  work();
  for (std::size_t tag = 0; tag < requests.size(); ++tag)
  {
    MPI_Recv(&received, 1, MPI_INT, MPI_ANY_SOURCE, static_cast<int>(tag), MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    EXPECT_EQ(received, sent);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

TEST(Faults, ADecimalCommaChangesNoFile)
{
  const auto sample = make_ramp();
  RenderView view = busy_view();
  view.width = 1001;
  sample->out().add_view(view);
  const auto files = [&](const std::string &folder)
  {
    for (const unsigned int step : {1000, 1001})
      sample->render_frame(TimeSeries(folder, TimeSeries::Format::ppm), step, 1000.25);
    sample->out().write_pfm(folder + "/a.pfm");
    std::string bytes;
    for (const std::string &name : files_in(folder))
      bytes += name + read_bytes(fs::path(folder) / name).substr(0, name == "a.pfm" ? 16 : 1 << 20);
    return bytes;
  };
  const std::string expected = files("point");
  const DecimalComma comma;
#ifdef RAYCAST_LOCALES
  EXPECT_EQ(std::to_string(0.5), "0,500000");
#endif
  EXPECT_TRUE(files("comma") == expected);
}

TEST(Faults, TheMeshChangesBeforeRender)
{
  const auto sample = make_ramp();
  sample->adapt([](const Position &p) { return p[0] < -0.5 && p[2] < -0.5 ? 3 : 2; });
  EXPECT_TRUE(refuses([&] { sample->draw(top_view()); }, {"changed"}));
  sample->renew();
  sample->add("u", [](const Position &p) { return p[0]; });
  EXPECT_TRUE(still_works(*sample));
}
} // namespace
} // namespace dealii_raycast::testing
