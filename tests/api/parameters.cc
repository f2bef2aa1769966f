#include "base/error.h"
#include "host.h"
#include "members.h"
#include "parameters/view_reader.h"
#include "parameters/view_schema.h"
#include "sample.h"
#include "view/check/view_digest.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <filesystem>
#include <random>
#include <sstream>

namespace dealii_raycast::testing
{
namespace
{
using dealii::ParameterHandler;
using Views = std::vector<RenderView>;

const std::string data = RAYCAST_SOURCE "/tests/api/data/";

RenderView stored_view_0()
{
  RenderView view;
  view.name = "all kinds";
  view.width = 40;
  view.height = 30;
  view.background = Color{0.1, 0.2, 0.3};
  view.tolerance = 1e-3;
  view.rays_per_pixel_side = 2;
  view.integrator = RenderView::Integrator::gauss;
  view.c_rk = 0.25;
  view.camera = Camera::perspective({4, 3, 2.5}, {0, 0.1, 0}, Position(0, 0.2, 1), 35);
  view.camera->near_distance = 0.5;
  view.camera->far_distance = 20;

  Volume volume("u", TransferFunction({{-1, {0.1, 0.2, 0.9}, 0}, {1, {0.9, 0.1, 0.1}, 3}}));
  volume.lit = true;
  Isosurface isosurface("u", {-0.25, 0.5});
  isosurface.color_field = "v";
  isosurface.transfer_function = {ColorMap::inferno().reversed(), ColorRange::logarithmic(0.5, 4)};
  isosurface.opacity = 0.5;
  Slice slice("u", {0, 0, -0.3}, Position(0, 1, 3), ColorMap::load(data + "maps.json", "second"));
  slice.contour_lines = ContourLines{"v", {1.5, 2}, 3, {1, 1, 1}, 2};
  BoundarySurface boundary;
  boundary.boundary_ids = {0, 3};
  boundary.color = {0.5, 0.6, 0.7};
  boundary.opacity = 0.25;
  boundary.lit = false;
  boundary.mesh_lines = MeshLines{{1, 0, 0}, 1.5};
  view.layers = {volume, isosurface, slice, boundary,
                 CutFace("v", {ColorMap::viridis(), ColorRange::symmetric()})};
  view.clips = {Clip::wedge({0, 0.1, 0}, Position(0, 0, 2), Position(1, 0.1, 0), 70),
                Clip::plane({0, 0, 0.8}, Position(0, 0, 1)),
                Clip::outside_box({-2, -0.9, -2}, {2, 2, 2})};

  view.displacement = DisplacementField{"d", 0.5};
  view.lighting = {Position(1, 0, 1), 0.1, 0.2, 0.6, 0.3, 20};
  view.add(ColorBar{"v", "Speed in µm/s", true, {{0.5, 0.2}}, 0.6, 0.05});
  view.title = "A title";
  view.time = 1.5;
  view.show_frame_time = view.show_triad = true;
  view.text_scale = 1.25;
  return view;
}

/// What data/views-1.prm means.
Views stored_views()
{
  Views views = {stored_view_0(), {}, {}};
  views[1].background = Background::transparent();
  views[1].camera = Camera::fit_orthographic(Position(1, 2, 3)).orbit(10, -5).zoom(1.5);
  ColorMap map({{0, {0, 0, 0}}, {1, {1, 0.5, 0}}});
  map.opacities = {{0, 0}, {0.5, 1}, {1, 0}};
  map.nan_color = {0, 1, 0};
  views[1].add(Volume("", {map, {}, 4}));
  views[1].add(Clip::box({0, 0, 0}, {1, 1, 1}));
  views[1].displacement = DisplacementField{"", 1, {"u", "v"}};

  views[2].background = Background::checkerboard();
  views[2].camera = Camera::orthographic({0, 0, 3}, {0, 0, 0}, Position(0, 1, 0), 2.5);
  Surface surface("u");
  surface.contour_lines = ContourLines();
  views[2].add(surface);
  views[2].height_field = HeightField{"v", 0.2};
  views[2].add(ColorBar());
  return views;
}

::testing::AssertionResult same(const Views &found, const Views &expected)
{
  if (found.size() != expected.size())
    return ::testing::AssertionFailure() << "There are " << found.size() << " views.";
  for (std::size_t v = 0; v < found.size(); ++v)
  {
    Members a = members_of(found[v]), b = members_of(expected[v]);
    for (const Members &names : {a, b})
      for (const auto &[name, value] : names)
        if (a[name] != b[name])
          return ::testing::AssertionFailure() << "In view " << v << ", " << name << " is '"
                                               << a[name] << "' and not '" << b[name] << "'.";
  }
  return ::testing::AssertionSuccess();
}

Views read(const std::string &text)
{
  static const std::string maps = read_bytes(data + "maps.json");
  detail::ReadingContext context{[](const auto &) { return maps; }};
  return detail::read_views(detail::parse_parameter_text(text, [](const auto &) { return ""; }),
                            context);
}

Views views_of(RaycastOutBase &out)
{
  Views views;
  for (unsigned int v = 0; v < out.n_views(); ++v)
    views.push_back(out.get_view(v));
  return views;
}

std::string printed(const ParameterHandler &prm, ParameterHandler::OutputStyle style)
{
  std::ostringstream stream;
  prm.print_parameters(stream, style);
  return stream.str();
}

/// A view of the given width, with more @p entries.
std::string view_text(unsigned int width, const std::string &entries = "")
{
  return "subsection View 0\n  set Width = " + std::to_string(width) + "\n  set Height = 8\n" +
         entries + "\nend\n";
}

std::string layer_text(const std::string &entries)
{
  return view_text(8, "subsection Layer 0\n" + entries + "\nend");
}

unsigned int rendered_width(Sample &sample, const ViewFile &file)
{
  sample.out().add_views(file);
  sample.render();
  return sample.image(sample.out().n_images() - 1).width;
}

TEST(Parameters, TheStoredFileOfVersion1KeepsItsMeaning)
{
  const std::string text = read_bytes(data + "views-1.prm");
  EXPECT_TRUE(same(read(text), stored_views()));
  const DecimalComma comma;
  EXPECT_TRUE(same(read(text), stored_views()));
}

TEST(Parameters, WhatVersion1PrintedKeepsItsMeaning)
{
  for (const char *file : {"printed-1.prm", "printed-1.json"})
    EXPECT_TRUE(same(read(read_bytes(data + file)), stored_views())) << file;

  // The same through the host's handler, which refuses any entry that is no longer declared.
  write_file("maps.json", read_bytes(data + "maps.json"));
  ParameterHandler prm;
  RaycastOutBase::declare_parameters(prm, 3, 5);
  prm.parse_input(data + "printed-1.prm");
  const auto sample = make_cube({0});
  sample->out().parse_parameters(prm);
  EXPECT_TRUE(same(views_of(sample->out()), stored_views()));
}

TEST(Parameters, DefaultsAreThoseOfTheClasses)
{
  RenderView view;
  EXPECT_TRUE(same(read("subsection View 0\n set Enabled = true\nend"), {view}));
  BoundarySurface boundary;
  boundary.mesh_lines = MeshLines();
  view.add(boundary);
  EXPECT_TRUE(
      same(read(R"({"View 5": {"Layer 0": {"Type": "boundary", "Mesh lines": true}}})"), {view}));
}

TEST(Parameters, DefaultsOfVersion1)
{
  const Members expected = {{"name", "\"\""},
                            {"width", "1024"},
                            {"height", "768"},
                            {"rays_per_pixel_side", "1"},
                            {"tolerance", "0.002"},
                            {"integrator", "0"},
                            {"c_rk", "0.5"},
                            {"title", "\"\""},
                            {"time", "unset"},
                            {"text_scale", "1"},
                            {"show_frame_time", "0"},
                            {"show_triad", "0"},
                            {"show_axes", "0"},
                            {"axis_scale", "1 1 1"},
                            {"background.color", "0 0 0"},
                            {"background.transparent", "0"},
                            {"background.skybox", "0"},
                            {"lighting.direction", "unset"},
                            {"lighting.ambient", "0.35"},
                            {"lighting.headlight", "0.4"},
                            {"lighting.diffuse", "0.35"},
                            {"lighting.specular", "0.15"},
                            {"lighting.shininess", "40"}};
  EXPECT_EQ(members_of(read("subsection View 0\n set Enabled = true\nend").at(0)), expected);
}

TEST(Parameters, EveryDefaultThatVersion1PrintedIsStillOne)
{
  // A subsection with any other text would be in use, and a layer or a clip then needs a Type.
  std::string text = read_bytes(data + "defaults-1.prm");
  EXPECT_TRUE(read(text).empty());
  text += "subsection View 0\n set Enabled = true\nend";
  EXPECT_TRUE(same(read(text), {RenderView()}));
}

const std::string later_entries = R"(subsection View 0
  set Axis scale = 2, 50
  subsection Camera
    set After clips = true
  end
  subsection Layer 0
    set Type = volume
    set Scale = signed logarithmic
    set Threshold = 0.01
    set Percentiles = 2, 98
  end
  subsection Layer 1
    set Type = boundary
    set Scale = categorical
  end
  subsection Clip 0
    set Type = below
    set Field = phi
    set Value = 0.5
  end
  subsection Clip 1
    set Type = above
  end
  subsection Glyph 0
    set Type = arrows
    set Components = u, v
    set Points = 1, 2; (3, 4, 5)
    set Factor = 0.5
    set Color = red
    set Spacing = 0.25
    set On plane = true
    set Point = 0, 0, 1
    set Normal = 1, 0, 0
  end
  subsection Glyph 1
    set Type = streamlines
    set Field = velocity
    set Seeds = 0, 1, 2
    set Maximum length = 12
    set Radius = 0.04
    set Show direction = true
    set Color field = p
    set Minimum = -1
  end
  subsection Glyph 2
    set Type = spheres
    set Name = tracers
    set Size field = mass
    set Factor = 2
    set Lit = true
  end
  subsection Annotations
    set Show axes = true
  end
end
)";

TEST(Parameters, EntriesThatTheStoredFileLacks)
{
  RenderView view;
  view.axis_scale = {2, 50, 1};
  view.camera = Camera::fit().after_clips();
  ColorRange range = ColorRange::signed_logarithmic(0.01);
  range.percents = {2, 98};
  view.layers = {Volume("", {ColorMap::viridis(), range}),
                 BoundarySurface("", {ColorMap::viridis(), ColorRange::categorical()})};
  view.clips = {Clip::below("phi", 0.5), Clip::above("", 0)};
  view.show_axes = true;

  Arrows arrows;
  arrows.components = {"u", "v"};
  arrows.points = {{1, 2, 0}, {3, 4, 5}};
  arrows.scale = 0.5;
  arrows.color = {1, 0, 0};
  arrows.spacing = 0.25;
  arrows.plane = {z_axis, x_axis};
  Streamlines lines("velocity", {{0, 1, 2}});
  lines.max_length = 12;
  lines.radius = 0.04;
  lines.show_direction = true;
  lines.color_field = "p";
  lines.transfer_function.range.lower = -1;
  Spheres spheres("tracers");
  spheres.size_field = "mass";
  spheres.scale = 2;
  spheres.lit = true;
  view.glyphs = {arrows, lines, spheres};

  EXPECT_TRUE(same(read(later_entries), {view}));
  EXPECT_TRUE(same(
      read(R"({"View 0": {"Clip 0": {"Type": "above", "Value": 2}}})"),
      read("subsection View 0\nsubsection Clip 0\nset Type = above\nset Value = 2\nend\nend")));
}

TEST(Parameters, RanksWouldNoticeEachEntry)
{
  const auto digests = [](const RenderView &view)
  {
    std::vector<std::uint64_t> all;
    for (const detail::Shared &part : detail::shared_parts(view, 0))
      all.push_back(part.digest.value());
    return all;
  };
  const std::string text =
      read_bytes(data + "views-1.prm") + std::string(later_entries).replace(16, 1, "9");
  const Views whole = read(text);
  unsigned int n_noticed = 0;
  for (std::size_t at = text.find(" set "); at != std::string::npos;
       at = text.find(" set ", at + 1))
    try
    {
      const Views without = read(std::string(text).replace(at, 1, "#"));
      for (std::size_t v = 0; v < std::min(whole.size(), without.size()); ++v)
      {
        const bool differs = members_of(without[v]) != members_of(whole[v]);
        EXPECT_EQ(digests(without[v]) != digests(whole[v]), differs) << text.substr(at, 40);
        n_noticed += differs ? 1 : 0;
      }
    }
    catch (const detail::Error &) // Some entries, such as a Type, cannot be left out.
    {
      continue;
    }
  EXPECT_GT(n_noticed, 80U);
}

TEST(Parameters, TheUsersHandlerReadsAndPrintsTheSame)
{
  write_file("maps.json", read_bytes(data + "maps.json"));
  const std::string text = read_bytes(data + "views-1.prm");
  const auto sample = make_cube({0});
  const DecimalComma comma;

  ParameterHandler prm;
  RaycastOutBase::declare_parameters(prm, 4, 11);
  sample->out().parse_parameters(prm);
  EXPECT_EQ(sample->out().n_views(), 0U);
  prm.parse_input_from_string(text);
  sample->out().parse_parameters(prm);
  EXPECT_TRUE(same(views_of(sample->out()), stored_views()));

  for (const auto style : {ParameterHandler::PRM, ParameterHandler::ShortPRM,
                           ParameterHandler::JSON, ParameterHandler::ShortJSON})
    EXPECT_TRUE(same(read(printed(prm, style)), stored_views())) << style;

  ParameterHandler other;
  RaycastOutBase::declare_parameters(other, 4, 11);
  std::istringstream json(printed(prm, ParameterHandler::ShortJSON));
  other.parse_input_from_json(json);
  sample->out().parse_parameters(other);
  EXPECT_TRUE(same(views_of(sample->out()), stored_views()));
}

TEST(Parameters, LiveInTheCurrentSubsection)
{
  const std::string text = "set Cycles = 3\nsubsection Pictures\n" + view_text(9) + "end\n";
  ParameterHandler prm;
  prm.declare_entry("Cycles", "1");
  prm.enter_subsection("Pictures");
  RaycastOutBase::declare_parameters(prm, 1, 1);
  prm.leave_subsection();
  prm.parse_input_from_string(text);

  const auto sample = make_ramp();
  EXPECT_TRUE(refuses([&] { sample->out().parse_parameters(prm); }, {"declare_parameters()"}));
  prm.enter_subsection("Pictures");
  sample->out().parse_parameters(prm);
  EXPECT_EQ(sample->out().get_view().width, 9U);
  EXPECT_TRUE(refuses([&] { prm.parse_input_from_string(view_text(9, "set Tolerance = 0,1")); },
                      {"Tolerance"}));

  write_file("program.prm", text);
  EXPECT_EQ(rendered_width(*sample, ViewFile("program.prm", ViewFile::Read::once, "Pictures")), 9U);
  EXPECT_EQ(sample->out().n_images(), 2U);
}

TEST(Parameters, JsonHasArraysAndAnySpelling)
{
  RenderView view;
  view.width = 20;
  view.background = Color{1, 0.5, 0};
  view.add(Volume("u", TransferFunction({{0, {0, 0, 1}, 0}, {1, {1, 0, 0}, 2.5}})));
  view.add(Isosurface("u", {1, 2}));
  view.title = "a # b";
  const DecimalComma comma;
  EXPECT_TRUE(same(read(R"(// A comment.
    {"view 0": {"WIDTH": 20, "height": null, "background": [1, 0.5, 0], // A comment.
    "layer_0": {"type": "Volume", "field": "u", "knots": [[0, 0, 0, 1, 0], [1, 1, 0, 0, 2.5]]},
    "layer_1": {"type": "isosurface", "field": "u", "values": [1, 2], "colour map": "Viridis"},
    "annotations": {"title": "a # b", "time": null}}})"),
                   {view}));
}

TEST(Parameters, ListsAndPointsAsPeopleWriteThem)
{
  const auto layer = [](const std::string &entries)
  { return read(layer_text(entries))[0].layers[0]; };
  const std::vector<std::pair<std::string, std::vector<double>>> lists = {
      {"300,400,500", {300, 400, 500}},
      {"1,-1", {1, -1}},
      {"1e-3,1e-2", {1e-3, 1e-2}},
      {"[0,5]", {0, 5}},
      {"0.5,1", {0.5, 1}},
      {"( 1 2 )", {1, 2}}};
  for (const auto &[text, values] : lists)
    EXPECT_EQ(std::get<Isosurface>(layer("set Type = isosurface\nset Values = " + text)).values,
              values);
  for (const std::string text : {"0,5 1,5", "0,5, 1,5", "-1,1"})
    EXPECT_THROW(layer("set Type = isosurface\nset Values = " + text), detail::Error) << text;

  for (const std::string text : {"1, 2", "1,2", "(1, 2)", "[1, 2, 0]", "{1 2}"})
    EXPECT_EQ(std::get<Slice>(layer("set Type = slice\nset Point = " + text)).point,
              Position(1, 2, 0));
}

TEST(Parameters, ABoxWithTwoCoordinatesHasNoEnds)
{
  const auto sample = make_ramp();
  for (const bool outside : {false, true})
  {
    RenderView view = top_view();
    view.clips = read(view_text(8, std::string("subsection Clip 0\nset Type = ") +
                                       (outside ? "outside box" : "box") +
                                       "\nset Corner = 0, 0\nset Opposite corner = 0.5, 2\nend"))[0]
                     .clips;
    view.add(Volume("u", TransferFunction({{0, {1, 1, 1}, 0.5}, {1, {1, 1, 1}, 0.5}})));
    const auto expected = [&](const Position &p)
    {
      const double grey = (p[0] > 0 && p[0] < 0.5 && p[1] > 0) == outside ? 1 - std::exp(-1) : 0;
      return Color{grey, grey, grey};
    };
    EXPECT_LT(distance(sample->draw(view), expected), view.tolerance);
  }
}

TEST(Parameters, AColourMayBeHexadecimal)
{
  for (const std::string text : {"#ff8800", "#FF8800 # orange", "\\#ff8800"})
  {
    const Slice slice = std::get<Slice>(read(layer_text(
        ("set Type = slice\nset Color = " + text).append("\nset NaN color = ").append(text)))[0]
                                            .layers[0]);
    EXPECT_EQ(distance(slice.color, {1, 136. / 255, 0}), 0);
    EXPECT_EQ(distance(slice.transfer_function.map.nan_color, slice.color), 0);
  }
  EXPECT_EQ(read(view_text(8, "set Name = #facade"))[0].name, "");
}

TEST(ViewFiles, APresetWithoutAFileIsUsedOrWarnedOf)
{
  const std::string volume = "set Type = volume\n";
  EXPECT_TRUE(same(read(layer_text(volume + "set Preset = inferno")),
                   read(layer_text(volume + "set Color map = inferno"))));

  write_file("preset.prm", layer_text(volume + "set Preset = Jet"));
  const ViewFile file("preset.prm", ViewFile::Read::every_frame);
  const auto sample = make_ramp();
  for (const bool first : {true, false})
  {
    ::testing::internal::CaptureStderr();
    rendered_width(*sample, file);
    const std::string output = ::testing::internal::GetCapturedStderr();
    EXPECT_EQ(output.find("\"Jet\" is not used") != std::string::npos, first && this_rank() == 0);
  }
}

TEST(ViewFiles, IncludesAreFollowedAndReread)
{
  if (this_rank() == 0)
    std::filesystem::create_directory("run");
  write_file("run/program.prm", "include common.prm\nset Cycles = 3\n");
  write_file("common.prm", "subsection Pictures\n" + view_text(3, "include width.prm") + "end\n");
  const ViewFile file("run/program.prm", ViewFile::Read::every_frame, "Pictures");
  const auto sample = make_ramp();

  write_file("run/width.prm", "\nset Widht = 5");
  EXPECT_TRUE(refuses([&] { rendered_width(*sample, file); }, {"\"width.prm\", line 2", "Widht"}));
  write_file("run/width.prm", "include width.prm");
  EXPECT_TRUE(refuses([&] { rendered_width(*sample, file); }, {"16 deep"}));
  write_file("run/width.prm", "end");
  EXPECT_TRUE(refuses([&] { rendered_width(*sample, file); }, {"\"width.prm\", line 1", "end"}));
  for (const unsigned int width : {5, 6})
  {
    write_file("run/width.prm", "set Width = " + std::to_string(width));
    EXPECT_EQ(rendered_width(*sample, file), width);
  }
}

TEST(ViewFiles, BytesThatAreNotOursDoNotCount)
{
  const auto sample = make_ramp();
  for (const std::string &text : {"# Gr\xf6\xdf"
                                  "e\nset Unit = \xb5m\nsubsection Pictures\n" +
                                      view_text(9, "# \xb0") + "end\n",
                                  std::string("{\"Unit\": [{\"a\": \"\xb5m\"}], // "
                                              "\xb0\n\"Pictures\": {\"View 0\": {\"Width\": 9}}}")})
  {
    write_file("latin.prm", text);
    EXPECT_EQ(rendered_width(*sample, ViewFile("latin.prm", ViewFile::Read::once, "Pictures")), 9U);
  }
}

TEST(ViewFiles, ReadInAnyEncoding)
{
  const std::string text = view_text(9);
  std::string windows = "\xef\xbb\xbf", wide = "\xff\xfe";
  for (const char c : text)
  {
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    wide += std::string{c, '\0'};
  }
  const auto sample = make_ramp();
  for (const std::string &bytes : {windows, wide})
  {
    write_file("encoded.prm", bytes);
    EXPECT_EQ(rendered_width(*sample, ViewFile("encoded.prm")), 9U);
  }
}

TEST(ViewFiles, PresetsLieBesideTheFile)
{
  if (this_rank() == 0)
    std::filesystem::create_directory("beside");
  write_file("beside/red.json",
             R"([{"ColorSpace": "RGB", "RGBPoints": [0, 1, 0, 0, 1, 1, 0, 0]}])");
  write_file("beside/views.prm",
             layer_text("set Type = slice\nset Field = u\nset Color map = red.json"));
  const auto sample = make_ramp();
  rendered_width(*sample, ViewFile("beside/views.prm"));
  EXPECT_LT(distance(sample->image().color(4, 4), {1, 0, 0}), 1e-6);
}

std::string repeated(const std::string &text, unsigned int n)
{
  std::string all;
  for (unsigned int i = 0; i < n; ++i)
    all += text;
  return all;
}

/// Files with a mistake, and words of its message.
std::vector<std::pair<std::string, std::vector<std::string>>> mistakes()
{
  return {{"", {"no view"}},
          {view_text(8, "set Widht = 3"), {"line 4", "View 0/Widht", "Width, Height"}},
          {view_text(8, "set Tolerance = 0,01"), {"line 4", "\"0,01\"", "0.5"}},
          {view_text(8, "set Background = 255, 0, 0"), {"line 4", "0 to 1"}},
          {view_text(8, "Width = 3"), {"line 4", "set Name = value"}},
          {view_text(8, "subsection Camera"), {"line 1", "end"}},
          {view_text(8, "end"), {"line 5", "end"}},
          {view_text(8, "include absent.prm"), {"line 4", "absent.prm"}},
          {view_text(8, "set Name = caf\xe9"), {"line 4", "View 0/Name", "UTF-8"}},
          {R"({"View 0": {"Layer 0": {"Type": "isosurface", "Value": 0.5}}})",
           {"no entry \"View 0/Layer 0/Value\""}},
          {R"({"Views": [{"Width": 64}]})", {"no entry \"Views\"", "View 0 to"}},
          {R"({"View 0": [{"Width": 64}]})", {"\"View 0\" is a subsection"}},
          {R"({"View 0": {"Width": {"pixels": 64}}})", {"\"View 0/Width\" is no subsection"}},
          {R"({"View 0": {"Name": [{"Width": 64}]}})", {"View 0/Name", "list of objects"}},
          {layer_text("set Type = isosurface\nset Values = 1,000,000"), {"line 6", "one number"}},
          {view_text(8, "subsection Layer 64\nend"), {"Layer 0 to 63"}},
          {view_text(8, "subsection Camera\nset Position = 0 0 0\nend"), {"line 4", "focal point"}},
          {layer_text("set Field = u"), {"Layer 0 (line 4)", "no Type"}},
          {layer_text("set Type = isosurface\nset Values = 0,5"), {"line 6", "\"0,5\" could be"}},
          {layer_text("set Type = volume\nset Color map = virdis"), {"virdis", "inferno"}},
          {layer_text("set Type = volume\nset Color map = absent.xml"), {"absent.xml"}},
          {layer_text("set Type = volume\nset Field = q"), {"\"q\"", "attached fields"}},
          {layer_text("set Type = surface"), {"two-dimensional"}},
          {view_text(99999), {"32768"}},
          {"set Format version = 2\nset Novelty = 1", {"version is \"2\""}},
          {"{\"View 0\":\n {\"Width\": 3,}}", {"JSON", "line 2"}},
          {"// A comment.\n[{}]", {"no object"}},
          {"// A comment.\nnull", {"no object"}},
          {repeated("subsection a\n", 40), {"nested"}},
          {"{\"a\":" + repeated("[", 100000), {"nested"}},
          {repeated("{\"a\":", 100000), {"nested"}},
          {std::string(5 << 20, ' '), {"bad.prm"}}};
}

TEST(ViewFiles, AMistakeAtTheStartThrows)
{
  const auto sample = make_ramp();
  const ViewFile file("bad.prm", ViewFile::Read::every_frame);
  EXPECT_TRUE(refuses([&] { rendered_width(*sample, file); }, {"bad.prm"}));
  for (const auto &[text, words] : mistakes())
  {
    write_file("bad.prm", text);
    EXPECT_TRUE(refuses([&] { rendered_width(*sample, file); }, words));
  }
  write_file("bad.prm", view_text(5));
  EXPECT_EQ(rendered_width(*sample, file), 5U);
}

TEST(ViewFiles, AMistakeInAnEditWarnsOnceAndKeepsTheViews)
{
  const auto sample = make_cube();
  const ViewFile live("edit.prm", ViewFile::Read::every_frame), fixed("edit.prm");
  const auto n_warnings_in_two_frames = [&](unsigned int width)
  {
    ::testing::internal::CaptureStderr();
    for (const unsigned int step : {0, 1})
    {
      sample->renew();
      sample->add("u", [](const Position &p) { return p[0]; });
      sample->out().add_views(live);
      sample->render_frame(TimeSeries("edits", TimeSeries::Format::ppm), step, step);
      EXPECT_EQ(sample->image().width, width);
    }
    const std::string output = ::testing::internal::GetCapturedStderr();
    return std::count(output.begin(), output.end(), '\n');
  };

  write_file("edit.prm", view_text(5));
  EXPECT_EQ(n_warnings_in_two_frames(5), 0);
  EXPECT_EQ(rendered_width(*sample, fixed), 5U);
  write_file("edit.prm", view_text(6));
  EXPECT_EQ(n_warnings_in_two_frames(6), 0);
  for (const auto &mistake : mistakes())
  {
    write_file("edit.prm", mistake.first);
    EXPECT_EQ(n_warnings_in_two_frames(6), this_rank() == 0 ? 1 : 0) << mistake.second[0];
  }
  write_file("edit.prm", view_text(7));
  EXPECT_EQ(n_warnings_in_two_frames(7), 0);
  EXPECT_EQ(rendered_width(*sample, fixed), 5U);
}

TEST(ViewFiles, DamagedTextGivesViewsOrAnError)
{
  const std::vector<std::string> seeds = {
      read_bytes(data + "views-1.prm"),
      R"({"View 0": {"Width": {"value": "3"}, "Layer 1": {"Type": "volume", "Knots": [[0, 0, 0, 1, 0]]},
          "Camera": {"From": [1, 2, 3], "Up": [{"a": [1, {}]}]}}})"};
  const std::string alphabet = "{}[]\",;:=#\\\n -.e019";
  std::mt19937 random(this_rank());
  unsigned int n_read = 0, n_refused = 0;
  for (unsigned int round = 0; round < 600; ++round)
  {
    std::string text = seeds[round % 2];
    for (unsigned int edit = 0; edit <= round % 3; ++edit)
      text.replace(random() % text.size(), random() % 4, random() % 2,
                   alphabet[random() % alphabet.size()]);
    try
    {
      read(text);
      ++n_read;
    }
    catch (const detail::Error &)
    {
      ++n_refused;
    }
  }
  EXPECT_GT(n_read, 10U);
  EXPECT_GT(n_refused, 10U);
}

std::string reference_of(const detail::SectionSchema &schema, const std::string &path)
{
  std::string text = "\n### " + (path.empty() ? "Top level" : path) + "\n\n";
  if (schema.max_count != 0)
    text += "N is 0 to " + std::to_string(schema.max_count - 1) + ".\n\n";
  text += "| Entry | Default | Value | Limits | Meaning |\n|---|---|---|---|---|\n";
  for (const detail::EntrySchema &entry : schema.entries)
    text += "| `" + entry.name + "` | " + entry.default_text + " | " + entry.kind.description +
            " | " + entry.limits + " | " + entry.documentation + " |\n";
  for (const detail::SectionSchema &section : schema.sections)
    text += reference_of(section, (path.empty() ? "" : path + " / ") + section.name +
                                      (section.max_count != 0 ? " N" : ""));
  return text;
}

TEST(Parameters, TheDocumentationIsCurrent)
{
  const std::string page = read_bytes(RAYCAST_SOURCE "/docs/parameters.md");
  const std::string heading = "\n## Reference\n";
  const std::string current =
      page.substr(0, page.find(heading)) + heading + reference_of(detail::view_schema(), "");
  write_file("parameters.md", current);
  EXPECT_TRUE(page == current) << "Copy " << std::filesystem::absolute("parameters.md")
                               << " to docs/.";

  // Its examples are valid.
  for (const std::string fence : {"```prm\n", "```json\n"})
  {
    const std::size_t start = page.find(fence) + fence.size();
    EXPECT_FALSE(read(page.substr(start, page.find("```", start) - start)).empty());
  }
}
} // namespace
} // namespace dealii_raycast::testing
