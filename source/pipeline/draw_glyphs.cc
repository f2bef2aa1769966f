#include "pipeline/draw_glyphs.h"

#include "comm/sparse_exchange.h"

#include <algorithm>
#include <set>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
// The depths of each square of the image meet on one rank, which passes them on to those that ask.
// In the mail, a square is its name, the number of its hits, and an index and a depth for each.

void write_square(std::uint32_t square, const std::vector<float> &depths,
                  LargeVector<double> &numbers)
{
  numbers.insert(numbers.end(), {double(square), 0});
  const std::size_t start = numbers.size();
  for (std::size_t i = 0; i < depths.size(); ++i)
    if (depths[i] != GlyphDepths::no_glyph)
    {
      numbers.push_back(double(i));
      numbers.push_back(depths[i]);
    }
  numbers[start - 1] = 0.5 * double(numbers.size() - start);
}

void read_squares(const Mail &mail, GlyphDepths &nearest)
{
  for (const auto &[rank, numbers] : mail)
    for (const double *at = numbers.data(); at != numbers.data() + numbers.size();)
    {
      std::vector<float> &depths = nearest[std::uint32_t(at[0])];
      const double *const end = at + 2 + 2 * std::size_t(at[1]);
      for (at += 2; at != end; at += 2)
        depths[std::size_t(at[0])] = std::min(depths[std::size_t(at[0])], float(at[1]));
    }
}

GlyphDepths depths_of(const GlyphImage &image, const Projection &projection)
{
  GlyphDepths nearest;
  std::vector<float> *depths = nullptr;
  std::uint32_t square = 0;
  for (const FragmentRun &run : image.runs)
    for (const Fragment &hit : run)
    {
      const auto [column, row] = ray_with_key(hit.ray, projection.samples);
      const std::uint32_t here = GlyphDepths::square_of(int(column), int(row));
      if (std::exchange(square, here) != here || depths == nullptr)
        depths = &nearest[here];
      (*depths)[GlyphDepths::index_of(int(column), int(row))] = float(hit.near);
    }
  return nearest;
}

Mail questions_about(const Workload &work, std::size_t view, unsigned int n_ranks)
{
  constexpr int side = GlyphDepths::side;
  std::set<std::uint32_t> wanted;
  for (const Cluster &cluster : work.clusters)
    if (const Rect &rays = cluster.rays[view]; !rays.empty())
      for (int y = rays.y0 / side * side; y < rays.y1; y += side)
        for (int x = rays.x0 / side * side; x < rays.x1; x += side)
          wanted.insert(GlyphDepths::square_of(x, y));
  Mail questions;
  for (const std::uint32_t square : wanted)
    questions[square % n_ranks].push_back(square);
  return questions;
}

/// Collective.
void share_depths(const Team &team, const Mail &own_questions, GlyphDepths &nearest,
                  PhaseCounts &counts)
{
  const auto send = [&](Mail mail)
  {
    mail.erase(team.rank());
    for (const auto &[rank, numbers] : mail)
    {
      counts.bytes += sizeof(double) * numbers.size();
      ++counts.messages;
    }
    mail = deliver(mail, team);
    for (const auto &[rank, numbers] : mail)
    {
      counts.received_bytes += sizeof(double) * numbers.size();
      ++counts.received_messages;
    }
    return mail;
  };

  Mail found, answers;
  for (const auto &[square, depths] : nearest.squares)
    if (square % team.size() != team.rank())
      write_square(square, depths, found[square % team.size()]);
  read_squares(send(std::move(found)), nearest);

  for (const auto &[rank, squares] : send(own_questions))
    for (const double square : squares)
      if (const std::vector<float> *depths = nearest.find(std::uint32_t(square)))
        write_square(std::uint32_t(square), *depths, answers[rank]);
  read_squares(send(std::move(answers)), nearest);
}
} // namespace

std::vector<std::vector<std::uint64_t>> draw_glyphs(PhaseContext &context,
                                                    std::vector<Glyphs> glyphs, Workload &work)
{
  std::vector<std::vector<std::uint64_t>> is_met(context.n_views());
  if (std::all_of(glyphs.begin(), glyphs.end(), [](const Glyphs &sets) { return sets.empty(); }))
    return is_met;

  PhaseCounts &counts = context.log.begin("glyphs");
  work.glyphs.resize(context.n_views());
  for (std::size_t view = 0; view < glyphs.size(); ++view)
  {
    if (glyphs[view].empty())
      continue;
    const Scene &scene = context.scenes[view];
    auto &[image, depths] = work.glyphs[view];
    image = trace_glyphs(scene, std::exchange(glyphs[view], {}), context.tasks);
    for (const FragmentRun &run : image.runs)
      counts.segments += run.size();
    if (!scene.volumes.empty())
      depths = depths_of(image, scene.projection);
    if (depths && context.team.size() > 1)
      share_depths(context.team, questions_about(work, view, context.team.size()), *depths, counts);
    is_met[view] = image.is_met;
    context.team.unite(is_met[view]);
  }
  context.log.stop();
  return is_met;
}
} // namespace dealii_raycast::detail
