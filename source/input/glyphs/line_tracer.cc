#include "input/glyphs/line_tracer.h"

#include "input/glyphs/even_points.h"
#include "input/glyphs/flow_step.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
/// A line leaves a cell when it is this far outside in reference coordinates. So one that runs
/// along a face stays, and one that leaves is well inside the next cell.
constexpr double exit_excess = 1e-6;

/// The next cell is sought a hair beside the line, in a direction that no mesh has. So the search
/// seldom ends on a face, where other ranks would have to be asked.
constexpr Vec3 nudge{0.8191725e-8, 0.6710436e-8, 0.5497004e-8};

/// What the errors of all steps of a half may add up to, in pixels. Lines that start close together
/// can part quickly, which is why it is far less than the quarter of a pixel that is promised.
constexpr double error_in_pixels = 2e-3;

/// A line ends when it has passed so many cells in a row without getting anywhere, as it does
/// between two cells whose vectors point at each other.
constexpr double most_idle_cells = 24, idle_share = 1e-4;

/// At a sink or a source the steps shrink without end. The line ends when they are this share of a
/// pixel, and of the way that counts as idle.
constexpr double least_step_share = 1e-3;

/// The end of a half that is still growing.
struct Head
{
  Vec3 point;    ///< Where its next cell is sought.
  Vec3 position; ///< Where it is.
  double half = 0;
  double length = 0, distance = 0; ///< In the mesh's own coordinates, and after the axes' scales.
  double step = infinity, n_steps = 0, n_idle_cells = 0;
};

class LineTracer
{
public:
  LineTracer(CellFinder &finder, const GlyphFields &fields, const LineSettings &settings,
             std::size_t n_halves, LineMarks *marks)
      : finder(finder), cell(finder.source, fields), scale(fields.warp.scale), settings(settings),
        marks(marks), pixel(settings.accuracy.pixel / std::max({scale.x, scale.y, scale.z})),
        most_steps(std::min(most_steps_of_a_half, most_steps_of_all / double(n_halves))),
        marked(marks != nullptr ? 4 * n_halves * marks->most : 0)
  {
  }

  /// Follows a half through this rank's cells, until it ends or must wait for other ranks.
  void follow(Head head, std::optional<Place> place)
  {
    while (place && cross(head, *place))
    {
      place = finder.find(head.point, 0);
      if (!finder.is_final(head.point, 0, place))
        return waiting.push_back(head);
    }
  }

  /// Collective.
  void share_marks()
  {
    finder.team.sum(Span<double>(marked));
    marks->points.assign(marked.size() / (4 * marks->most), {});
    for (std::size_t at = 0; at < marked.size(); at += 4)
      if (marked[at + 3] > 0)
        marks->points[at / (4 * marks->most)].push_back(
            {marked[at], marked[at + 1], marked[at + 2]});
  }

  LargeVector<LinePiece> pieces;
  LargeVector<Head> waiting;

private:
  /// Returns whether the half goes on in another cell.
  bool cross(Head &head, const Place &place)
  {
    cell.open(place.cell);
    const double sign = std::fmod(head.half, 2) == 0 ? 1 : -1;
    Vec3 x = place.x;
    if (const Axes dual = dual_axes(cell.at(x).derivative); head.length > 0)
      for (unsigned int d = 0; d < cell.dim(); ++d)
        x[d] += dot(dual[d], head.position - head.point);
    const Vec3 entry = x = cell.clamped(x);

    const OpenCell::Flow flow = cell.flow_at(x);
    const double least_step = least_step_share * std::min(pixel, idle_share * cell.size());
    for (Vec3 rate = sign * flow.rate; flow.speed > 0 && head.length < settings.max_length;)
    {
      if (++head.n_steps > most_steps || head.step < least_step)
        return false;
      const double length =
          std::min({head.step, step_in_cell(x, rate), settings.max_length - head.length});
      const std::optional<FlowStep> step = FlowStep::take(cell, x, rate, sign, length);
      const double excess = step ? excess_of(*step, x, length) : infinity;
      // The error for each unit of length grows with the fourth power of the step.
      const double growth = std::clamp(0.85 / std::sqrt(std::sqrt(excess)), 0.2, 4.);
      head.step = growth < 1 ? growth * length : std::max(growth * length, head.step);
      if (!step || !(excess <= 1))
        continue;

      const std::optional<double> exit = step->exit(cell.kind(), cell.dim(), exit_excess);
      const double share = exit.value_or(1);
      straighten([&](double t)
                 { return cell.site_at(step->at(t * share), step->direction_at(t * share)); },
                 settings.accuracy, [&](const Site &a, const Site &b) { add_piece(head, a, b); });
      head.length += share * length;
      x = step->at(share);
      rate = step->last_rate;
      if (exit)
      {
        head.position = cell.at(x).value;
        head.point = cell.at(x + nudge).value;
        head.n_idle_cells = norm(x - entry) < idle_share ? head.n_idle_cells + 1 : 0;
        return head.n_idle_cells < most_idle_cells && head.length > 0;
      }
    }
    return false;
  }

  /// A step goes a little beyond the wall that it heads for, and about through the cell at most.
  double step_in_cell(const Vec3 &x, const Vec3 &rate) const
  {
    constexpr double overshoot = 1.2, most_reference_length = 1.25;
    double length = most_reference_length / norm(rate);
    const CellKind kind = cell.kind();
    for (const Wall &wall : kind.walls(cell.dim()))
      if (const double climb = dot(wall.normal, rate); climb > 0)
        length = std::min(length, overshoot * (2 * exit_excess - wall.excess(x)) / climb);
    return length;
  }

  /// A step's error, relative to what is allowed.
  double excess_of(const FlowStep &step, const Vec3 &x, double length) const
  {
    constexpr double least_rate = 1e-11, most_rate = 1e-5;
    const double rate =
        std::clamp(error_in_pixels * pixel / settings.max_length, least_rate, most_rate);
    const double excess = norm(combine(cell.at(x).derivative, step.error)) / (rate * length);
    return std::isnan(excess) ? infinity : excess;
  }

  void add_piece(Head &head, const Site &a, const Site &b)
  {
    const Vec3 from = times(scale, a.point), to = times(scale, b.point);
    const Interval distances{head.distance, head.distance + norm(to - from)};
    if (++head.n_steps > most_steps || !(distances.width() > 0))
      return;
    head.distance = distances.upper;
    if (!a.is_clipped && !b.is_clipped)
      pieces.push_back({tube_between(a, b, settings.radius), std::uint32_t(head.half), distances});
    if (marks != nullptr && !add_marks(std::size_t(head.half), from, to, distances))
      head.n_steps = most_steps;
  }

  /// Returns whether the half goes on.
  bool add_marks(std::size_t half, const Vec3 &from, const Vec3 &to, const Interval &distances)
  {
    for (double i = std::ceil(distances.lower / marks->step); i < distances.upper / marks->step;
         ++i)
    {
      const Vec3 point =
          from + (i * marks->step - distances.lower) / distances.width() * (to - from);
      if (i >= double(marks->most) || marks->taken->has_near(point))
        return false;
      const std::array numbers = {point.x, point.y, point.z, 1.};
      std::copy(numbers.begin(), numbers.end(), &marked[4 * (half * marks->most + std::size_t(i))]);
    }
    return true;
  }

  CellFinder &finder;
  OpenCell cell;
  Vec3 scale;
  const LineSettings &settings;
  LineMarks *marks;
  double pixel; ///< In the mesh's own coordinates.
  double most_steps;
  std::vector<double> marked; ///< For each mark, its coordinates and a one, or else zeros.
};
} // namespace

LargeVector<LinePiece> trace_lines(CellFinder &finder, const GlyphFields &fields,
                                   const LineSettings &settings, const std::vector<Vec3> &seeds,
                                   LineMarks *marks)
{
  LineTracer tracer(finder, fields, settings, 2 * seeds.size(), marks);

  // All heads find their ranks before any is followed, so that the ranks work at the same time.
  std::vector<std::pair<Head, std::optional<Place>>> arrived;
  finder.hand_over(share_of(seeds, fields.plane, finder.team), settings.reach,
                   [&](const NumberedPoint &seed, const std::optional<Place> &place)
                   {
                     for (const double half : {2 * seed.number, 2 * seed.number + 1})
                       arrived.emplace_back(Head{seed.point, seed.point, half}, place);
                   });
  while (true)
  {
    for (const auto &[head, place] : std::exchange(arrived, {}))
      tracer.follow(head, place);
    std::array<double, 1> n_waiting = {double(tracer.waiting.size())};
    finder.team.max(n_waiting);
    if (n_waiting[0] == 0)
      break;
    finder.hand_over(std::exchange(tracer.waiting, {}), 0,
                     [&](const Head &head, const std::optional<Place> &place)
                     { arrived.emplace_back(head, place); });
  }
  if (marks != nullptr)
    tracer.share_marks();
  return std::move(tracer.pieces);
}
} // namespace dealii_raycast::detail
