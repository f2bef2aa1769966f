#include "input/elements/cell_shapes.h"

#include "input/elements/hanging_fit.h"
#include "input/elements/ordered_append.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// How far a simpler shape may lie from the given one, relative to the coordinates.
constexpr double affine_tolerance = 8 * epsilon, degree_tolerance = 32 * epsilon;

/// Each round fits one more link of a chain of hanging faces.
constexpr unsigned int n_chain_rounds = 12;

/// Turn a multilinear net into an origin and edges, if it is affine.
template <std::size_t dim>
bool make_affine(double *p)
{
  double defect = 0, largest = 0;
  for (std::size_t c = 0; c < 3; ++c)
  {
    const auto at = [p, c](std::size_t vertex) { return p[3 * vertex + c]; };
    if constexpr (dim > 1)
    {
      const double x = at(1) - at(0), y = at(2) - at(0);
      defect += std::abs(at(3) - at(2) - x);
      if constexpr (dim == 3)
        defect += std::abs(at(5) - at(4) - x) + std::abs(at(6) - at(4) - y) +
                  std::abs(at(7) - at(4) - x - y);
    }
    largest = std::max({largest, std::abs(at(0)), std::abs(at((1 << dim) - 1))});
  }
  if (!(defect <= (dim == 3 ? 4 : 1) * affine_tolerance * largest) || largest == infinity)
    return false;
  for (std::size_t d = 0; d < dim; ++d)
    for (std::size_t c = 0; c < 3; ++c)
      p[3 * (d + 1) + c] = p[(3U << d) + c] - p[c];
  return true;
}

inline Box box_around(const double *p, std::size_t n_points)
{
  // This runs for every cell, also those out of view, so it is kept in registers.
  std::array<double, 3> lower = {p[0], p[1], p[2]}, upper = lower, sum = lower;
#pragma GCC unroll 7
  for (std::size_t i = 1; i < n_points; ++i)
#pragma GCC unroll 3
    for (std::size_t c = 0; c < 3; ++c)
    {
      lower[c] = std::min(lower[c], p[3 * i + c]);
      upper[c] = std::max(upper[c], p[3 * i + c]);
      sum[c] += p[3 * i + c];
    }
  if (!std::isfinite(sum[0] + sum[1] + sum[2]))
    return {};
  return {{lower[0], lower[1], lower[2]}, {upper[0], upper[1], upper[2]}};
}
} // namespace

CellShapes::CellShapes(const MeshReader &mesh, const Team &team, const Tasks &tasks)
    : mesh(mesh), dim(mesh.dimension())
{
  LargeVector<std::uint8_t> curved;
  HangingParts hanging;
  Mail mail;
  team.together(
      [&]
      {
        curved = find_curved_cells(tasks);
        hanging = mesh.hanging_parts();
        for (const KnownCell &master : hanging.masters)
          if (!master.is_owned)
            ask_about(master, mail);
      });

  const bool any_curved = std::find(curved.begin(), curved.end(), 1) != curved.end();
  std::array<double, 2> agreed = {any_curved ? mesh.mapping_degree() : 1.0, double(mail.size())};
  team.max(agreed);
  degree = static_cast<unsigned int>(agreed[0]);
  const bool any_mail = agreed[1] > 0;

  if (any_mail)
    mail = deliver(mail, team);
  team.together(
      [&]
      {
        const CellRequests requests = read_requests(mail, mesh);
        choose_stored_cells(curved, hanging, requests);
        sample(curved, tasks);
        mail = answer(requests);
      });
  if (any_mail)
    mail = deliver(mail, team);
  team.together(
      [&]
      {
        fit(hanging, mail, tasks);
        convert_to_bernstein(tasks);
      });
}

/// The result is empty if the mapping is linear.
LargeVector<std::uint8_t> CellShapes::find_curved_cells(const Tasks &tasks) const
{
  LargeVector<std::uint8_t> curved(mesh.all_straight() ? 0 : mesh.n_cells());
  for_chunks(tasks, curved.size(), most_light_items,
             [&](const Chunk &chunk)
             {
               for (std::size_t cell = chunk.begin; cell < chunk.end; ++cell)
                 curved[cell] = mesh.is_straight(cell) ? 0 : 1;
             });
  return curved;
}

void CellShapes::choose_stored_cells(const LargeVector<std::uint8_t> &curved,
                                     const HangingParts &hanging, const CellRequests &requests)
{
  if (curved.empty() && hanging.parts.empty() && requests.empty())
    return;
  slots.assign(mesh.n_cells(), not_stored);
  const LargeVector<std::uint8_t> &selection = mesh.selection();
  for (std::size_t cell = 0; cell < curved.size(); ++cell)
    if (curved[cell] != 0 && (selection.empty() || selection[cell] != 0))
      slots[cell] = 0;
  for (const HangingPart &part : hanging.parts)
    slots[part.cell] = 0;
  for (const KnownCell &master : hanging.masters)
    if (master.is_owned)
      slots[master.cell] = 0;
  for (const auto &[rank, cells] : requests)
    for (const std::uint32_t cell : cells)
      slots[cell] = 0;

  for (std::size_t cell = 0; cell < slots.size(); ++cell)
    if (slots[cell] != not_stored)
    {
      slots[cell] = stored_cells.size();
      stored_cells.push_back(cell);
    }
  nets.resize(stored_cells.size() * net_size());
}

void CellShapes::sample(const LargeVector<std::uint8_t> &curved, const Tasks &tasks)
{
  Pool<MappingSampler> samplers([this] { return mesh.make_sampler(); });
  const auto job = [&](const Chunk &chunk)
  {
    std::unique_ptr<MappingSampler> sampler = samplers.take();
    NodalPolynomial shape(dim, 3);
    for (std::size_t s = chunk.begin; s < chunk.end; ++s)
    {
      const std::uint32_t cell = stored_cells[s];
      if (!curved.empty() && curved[cell] != 0)
        sampler->sample(cell, shape.reset(mesh.mapping_degree()));
      else
        mesh.vertices(cell, shape.reset(1));
      shape.resample(degree);
      std::copy_n(shape.values().data(), net_size(), &nets[s * net_size()]);
    }
    samplers.give_back(std::move(sampler));
  };
  for_chunks(tasks, stored_cells.size(), most_heavy_items, job);
}

Mail CellShapes::answer(const CellRequests &requests) const
{
  Mail mail;
  for (const auto &[rank, cells] : requests)
    for (const std::uint32_t cell : cells)
    {
      const double *net = &nets[slots[cell] * net_size()];
      mail[rank].insert(mail[rank].end(), net, net + net_size());
    }
  return mail;
}

void CellShapes::fit(const HangingParts &hanging, const Mail &answers, const Tasks &tasks)
{
  const LargeVector<HangingPart> &parts = hanging.parts;
  LargeVector<std::size_t> starts;
  for (std::size_t p = 0; p <= parts.size(); ++p)
    if (p == 0 || p == parts.size() || parts[p].cell != parts[p - 1].cell)
      starts.push_back(p);

  // Masters are copied, since they may be fitted themselves at the same time.
  LargeVector<double> masters;
  Pool<HangingFit> fits([this] { return std::make_unique<HangingFit>(dim, degree); });
  const auto job = [&](const Chunk &chunk)
  {
    std::unique_ptr<HangingFit> fitter = fits.take();
    for (std::size_t i = chunk.begin; i < chunk.end; ++i)
      fitter->apply({&parts[starts[i]], starts[i + 1] - starts[i]}, masters.data(),
                    &nets[slots[parts[starts[i]].cell] * net_size()]);
    fits.give_back(std::move(fitter));
  };
  for (unsigned int round = 0; round < (hanging.has_chains ? n_chain_rounds : 1); ++round)
  {
    masters.clear();
    masters.reserve(hanging.masters.size() * net_size());
    std::map<unsigned int, std::size_t> n_read;
    for (const KnownCell &master : hanging.masters)
    {
      const double *net = master.is_owned
                              ? &nets[slots[master.cell] * net_size()]
                              : &answers.at(master.owner)[n_read[master.owner]++ * net_size()];
      masters.insert(masters.end(), net, net + net_size());
    }
    for_chunks(tasks, starts.size() - 1, most_heavy_items, job);
  }
}

void CellShapes::convert_to_bernstein(const Tasks &tasks)
{
  net_degrees.assign(stored_cells.size(), 1);
  const auto job = [&](const Chunk &chunk)
  {
    NodalPolynomial shape(dim, 3);
    for (std::size_t s = chunk.begin; s < chunk.end; ++s)
    {
      double *net = &nets[s * net_size()];
      std::copy_n(net, net_size(), shape.reset(degree));
      shape.lower_degree(1, degree_tolerance);
      net_degrees[s] = shape.degree();
      shape.move_to_bernstein(net);
    }
  };
  if (degree > 1)
    for_chunks(tasks, stored_cells.size(), most_heavy_items, job);
}

double *CellShapes::write(std::uint32_t cell, double *numbers) const
{
  const std::uint32_t s = slot(cell);
  const unsigned int net_degree = s == not_stored ? 1 : net_degrees[s];
  const std::size_t size = 3 * n_coefficients(dim, net_degree);
  double *points = numbers + 1;
  if (s == not_stored)
    mesh.vertices(cell, points);
  else
    std::copy_n(&nets[s * net_size()], size, points);

  const bool affine = net_degree == 1 && mesh.kind(cell) == CellKind::cube &&
                      (dim == 3   ? make_affine<3>(points)
                       : dim == 2 ? make_affine<2>(points)
                                  : make_affine<1>(points));
  numbers[0] = affine ? 0 : net_degree;
  return points + (affine ? 3 * std::size_t(dim + 1) : size);
}

Box CellShapes::box(std::uint32_t cell) const
{
  if (const std::uint32_t s = slot(cell); s != not_stored)
    return box_around(&nets[s * net_size()], n_coefficients(dim, net_degrees[s]));
  std::array<double, 24> points;
  mesh.vertices(cell, points.data());
  return dim == 3 ? box_around(points.data(), 8) : box_around(points.data(), 1U << dim);
}
} // namespace dealii_raycast::detail
