#include "input/glyphs/even_lines.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
/// In spacings of the lines: the distance of a line's marks, how close two lines may come, the
/// least distance of a seed from them, the distance beyond which all seeds are equally good, and
/// the length of the shortest line that is drawn.
constexpr double mark_step = 0.25, least_gap = 0.5, seed_gap = 0.9, widest_gap = 4,
                 shortest_line = 2;

constexpr unsigned int most_rounds = 16;
constexpr std::size_t most_marks = 1024, first_seeds = 4, most_seeds = 256;

class LineSpreader
{
public:
  LineSpreader(const EvenPoints &candidates, const Vec3 &scale)
      : candidates(candidates.points), scale(scale), spacing(2 * candidates.spacing),
        taken(least_gap * spacing), near_candidates(widest_gap * spacing),
        gaps(candidates.points.size(), widest_gap * spacing)
  {
    for (std::size_t i = 0; i < gaps.size(); ++i)
    {
      near_candidates.add(place_of(i), i);
      middle += (1 / double(gaps.size())) * place_of(i);
    }
  }

  /// Up to @p n candidates with the widest gaps around them, no two in one gap.
  std::vector<Vec3> choose_seeds(std::size_t n)
  {
    std::vector<std::size_t> order(gaps.size());
    std::iota(order.begin(), order.end(), 0);
    // Rounding keeps roundoff, which can differ with the partition, out of the choice.
    const auto rank = [&](std::size_t i)
    {
      return std::pair(-std::round(64 * gaps[i] / spacing),
                       std::round(norm(place_of(i) - middle) / spacing + 0.123));
    };
    std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return rank(a) < rank(b); });

    std::vector<Vec3> seeds;
    for (const std::size_t i : order)
    {
      if (seeds.size() == n || gaps[i] < seed_gap * spacing)
        break;
      if (std::any_of(seeds.begin(), seeds.end(),
                      [&](const Vec3 &seed)
                      { return norm(times(scale, seed) - place_of(i)) < 2.1 * gaps[i]; }))
        continue;
      seeds.push_back(candidates[i]);
      tried.push_back(i);
    }
    return seeds;
  }

  LineMarks marks_for(const LineSettings &settings) const
  {
    const double longest = settings.max_length * std::max({scale.x, scale.y, scale.z});
    return {mark_step * spacing,
            std::size_t(std::min(longest / (mark_step * spacing) + 2, double(most_marks))), &taken};
  }

  /// Returns for each half the distance up to which it stays.
  std::vector<double> accept(const std::vector<std::vector<Vec3>> &halves)
  {
    std::vector<double> ends(halves.size());
    for (std::size_t seed = 0; seed < tried.size(); ++seed)
    {
      // An earlier line of this round may have filled the gap.
      if (std::exchange(gaps[tried[seed]], 0) < seed_gap * spacing)
        continue;
      const std::vector<Vec3> &forward = halves[2 * seed], &backward = halves[2 * seed + 1];
      PointGrid own(least_gap * spacing);
      const std::size_t n_of_loop = marks_of_loop(forward);
      const std::size_t n_forward = n_of_loop > 0 ? n_of_loop : free_marks(forward, 1, own);
      const std::size_t n_backward = n_of_loop > 0 ? 0 : free_marks(backward, -1, own);
      if (n_of_loop == 0 && double(n_forward + n_backward) * mark_step < shortest_line)
        continue;
      ends[2 * seed] = take(forward, n_forward);
      ends[2 * seed + 1] = take(backward, n_backward);
    }
    tried.clear();
    return ends;
  }

private:
  Vec3 place_of(std::size_t candidate) const { return times(scale, candidates[candidate]); }

  /// How many marks a half needs to pass its seed again, or zero if it meets a line first.
  std::size_t marks_of_loop(const std::vector<Vec3> &marks) const
  {
    constexpr double closed = 0.03;
    for (std::size_t i = 1; i < marks.size() && !taken.has_near(marks[i]); ++i)
    {
      const Vec3 way = marks[i] - marks[i - 1], offset = marks[0] - marks[i - 1];
      const double share = std::clamp(dot(offset, way) / dot(way, way), 0., 1.);
      if (double(i) * mark_step > shortest_line && norm(offset - share * way) < closed * spacing)
        return i + 1;
    }
    return 0;
  }

  /// How many marks of a half are clear of all lines, and of the far parts of their own.
  std::size_t free_marks(const std::vector<Vec3> &marks, int sign, PointGrid &own) const
  {
    for (std::size_t i = 0; i < marks.size(); ++i)
    {
      const double number = double(most_marks) + sign * double(i);
      bool is_free = !taken.has_near(marks[i]);
      own.for_each_near(
          marks[i], [&](std::size_t other, double)
          { is_free = is_free && std::abs(double(other) - number) * mark_step < shortest_line; });
      if (!is_free)
        return i;
      own.add(marks[i], std::size_t(number));
    }
    return marks.size();
  }

  /// A half of which all marks stay goes on to its own end.
  double take(const std::vector<Vec3> &marks, std::size_t n)
  {
    for (std::size_t i = 0; i < n; ++i)
    {
      taken.add(marks[i], 0);
      near_candidates.for_each_near(marks[i], [&](std::size_t candidate, double distance)
                                    { gaps[candidate] = std::min(gaps[candidate], distance); });
    }
    return mark_step * spacing * (n == marks.size() ? double(n) : double(n) - 1);
  }

  const std::vector<Vec3> &candidates;
  Vec3 scale, middle;
  double spacing;
  PointGrid taken, near_candidates;
  std::vector<double> gaps;       ///< For each candidate, to the nearest line.
  std::vector<std::size_t> tried; ///< The candidates that are the seeds of this round.
};

/// The piece up to a distance from its seed.
LinePiece shortened(LinePiece piece, double end)
{
  if (piece.distances.upper <= end)
    return piece;
  const double share = (end - piece.distances.lower) / piece.distances.width();
  auto &[first, last] = piece.rod;
  last.center = first.center + share * (last.center - first.center);
  last.value = first.value + share * (last.value - first.value);
  piece.distances.upper = end;
  return piece;
}
} // namespace

LargeVector<LinePiece> trace_even_lines(CellFinder &finder, const GlyphFields &fields,
                                        const LineSettings &settings, const EvenPoints &candidates)
{
  LineSpreader spreader(candidates, fields.warp.scale);
  LargeVector<LinePiece> kept;
  for (unsigned int round = 0; round < most_rounds; ++round)
  {
    const std::vector<Vec3> seeds =
        spreader.choose_seeds(std::min(first_seeds << round, most_seeds));
    if (seeds.empty())
      break;
    LineMarks marks = spreader.marks_for(settings);
    const LargeVector<LinePiece> pieces = trace_lines(finder, fields, settings, seeds, &marks);
    const std::vector<double> ends = spreader.accept(marks.points);
    for (const LinePiece &piece : pieces)
      if (piece.distances.lower < ends[piece.half])
        kept.push_back(shortened(piece, ends[piece.half]));
  }
  return kept;
}
} // namespace dealii_raycast::detail
