#include "input/glyphs/cell_finder.h"

#include "geometry/bounds.h"

#include <algorithm>

namespace dealii_raycast::detail
{
namespace
{
/// The boxes of the other ranks. Collective.
std::vector<Box> gather_boxes(const Box &own, const Team &team)
{
  std::vector<double> most(6 * std::size_t(team.size()), -infinity);
  for (unsigned int d = 0; d < 3; ++d)
  {
    most[6 * team.rank() + d] = -own.lower[d];
    most[6 * team.rank() + 3 + d] = own.upper[d];
  }
  team.max(most);
  std::vector<Box> boxes;
  for (const double *at = most.data(); at != most.data() + most.size(); at += 6)
    boxes.push_back({{-at[0], -at[1], -at[2]}, {at[3], at[4], at[5]}});
  boxes[team.rank()] = {};
  return boxes;
}
} // namespace

CellFinder::CellFinder(InputCells &source, const Team &team)
    : source(source), team(team), boxes(source.boxes({})), cells(boxes),
      rank_boxes(gather_boxes(cells.whole(), team)), ranks(rank_boxes), open(source, {})
{
}

std::optional<Place> CellFinder::place_in(std::uint32_t cell, const Vec3 &point, double reach)
{
  // A point that leaves one cell of a surface along its tangent is this share of a cell above the
  // next, at most.
  constexpr double on_surface = 1e-5, roundoff = 1e-10;
  open.open(cell);
  const std::optional<OpenCell::Foot> foot = open.foot_of(point);
  if (!foot)
    return std::nullopt;

  // Above a ridge of a surface, a point has its foot in neither cell.
  const double excess = open.kind().excess(foot->x, open.dim()),
               height = foot->height / open.size();
  if (foot->height > reach + on_surface * open.size() || excess > tolerance + 0.5 * height)
    return std::nullopt;
  const double distance = foot->height + open.size() * (excess > 0 ? excess : on_surface * excess);
  const Vec3 middle = open.at({0.25, 0.25, 0.25}).value;
  return Place{cell,
               open.clamped(foot->x),
               {-distance, chance_of({middle, middle})},
               excess < -roundoff && height <= on_surface};
}

std::optional<Place> CellFinder::find(const Vec3 &point, double reach)
{
  reach = source.layout().dim < 3 ? reach : 0;
  cells.find(point, reach, candidates);
  const auto distance = [&](std::uint32_t cell) { return norm(boxes[cell].center() - point); };
  std::sort(candidates.begin(), candidates.end(),
            [&](std::uint32_t a, std::uint32_t b) { return distance(a) < distance(b); });

  std::optional<Place> best;
  for (const std::uint32_t cell : candidates)
  {
    // A cell is no nearer than its box. The factor leaves room for the estimate in the merit.
    if (best && reach > 0 &&
        boxes[cell].distance(point) >
            -2 * best->merit[0] + tolerance * norm(boxes[cell].upper - boxes[cell].lower))
      continue;
    const std::optional<Place> place = place_in(cell, point, reach);
    if (place && place->is_sure)
      return place;
    if (place && (!best || place->merit > best->merit))
      best = place;
  }
  return best;
}

bool CellFinder::is_final(const Vec3 &point, double reach, const std::optional<Place> &place)
{
  if (place && place->is_sure)
    return true;
  ranks.find(point, reach, candidates);
  return candidates.empty();
}

void CellFinder::settle(std::vector<Claim> &claims, double reach)
{
  Mail questions, answers;
  std::map<unsigned int, std::vector<Claim *>> asked;
  for (Claim &claim : claims)
  {
    ranks.find(claim.point, reach, candidates);
    for (const unsigned int rank : candidates)
    {
      LargeVector<double> &numbers = questions[rank];
      numbers.insert(numbers.end(), {claim.point.x, claim.point.y, claim.point.z});
      asked[rank].push_back(&claim);
    }
  }

  for (const auto &[rank, numbers] : deliver(questions, team))
    for (std::size_t at = 0; at < numbers.size(); at += 3)
    {
      const std::optional<Place> place =
          find({numbers[at], numbers[at + 1], numbers[at + 2]}, reach);
      const std::array<double, 2> merit = place ? place->merit : std::array{-infinity, 0.};
      answers[rank].insert(answers[rank].end(), merit.begin(), merit.end());
    }

  for (const auto &[rank, numbers] : deliver(answers, team))
    for (std::size_t i = 0; 2 * i < numbers.size(); ++i)
    {
      Claim &claim = *asked[rank][i];
      const std::array<double, 2> merit = {numbers[2 * i], numbers[2 * i + 1]};
      if (merit[0] > -infinity && (!claim.place || merit > claim.place->merit))
      {
        claim.place = Place{0, {}, merit};
        claim.rank = rank;
      }
    }
}
} // namespace dealii_raycast::detail
