#include "input/elements/hanging_fit.h"

namespace dealii_raycast::detail
{
namespace
{
Vec3 point_at(const double *points, std::size_t node)
{
  return {points[3 * node], points[3 * node + 1], points[3 * node + 2]};
}
} // namespace

HangingFit::HangingFit(unsigned int dim, unsigned int degree)
    : dim(dim), degree(degree), strides{1, degree + 1, (degree + 1) * (degree + 1)},
      moves(n_coefficients(dim, degree)), fitted(moves.size())
{
  for (unsigned int node = 0; node < moves.size(); ++node)
    rules.push_back(rule_for(node));
  std::stable_sort(rules.begin(), rules.end(),
                   [](const Rule &a, const Rule &b) { return a.terms.size() < b.terms.size(); });
  for (std::vector<double> &matrix : weights)
    matrix.resize(strides[2]);
}

// The Boolean sum of the linear interpolations P_d along the directions in which the node is
// interior: 1 - prod (1 - P_d).
HangingFit::Rule HangingFit::rule_for(unsigned int node) const
{
  std::vector<Term> terms = {{node, -1}};
  for (unsigned int d = 0; d < dim; ++d)
  {
    const unsigned int i = node / strides[d] % (degree + 1);
    if (i == 0 || i == degree)
      continue;
    const double x = lobatto_nodes(degree)[i];
    for (std::size_t k = 0, n = terms.size(); k < n; ++k)
    {
      const Term term = terms[k];
      terms.push_back({term.node - i * strides[d], -(1 - x) * term.weight});
      terms.push_back({term.node + (degree - i) * strides[d], -x * term.weight});
    }
  }
  terms.erase(terms.begin());
  return {node, terms};
}

unsigned int HangingFit::corner_node(unsigned int corner) const
{
  return degree * ((corner & 1) + (corner >> 1 & 1) * strides[1] + (corner >> 2) * strides[2]);
}

/// Coordinates other than 1 count as 0.
unsigned int HangingFit::master_node(const std::array<float, 3> &at) const
{
  return corner_node((at[0] == 1 ? 1 : 0) + (at[1] == 1 ? 2 : 0) + (at[2] == 1 ? 4 : 0));
}

/// A mapping may tear the mesh apart on purpose. That shows at a vertex which both cells have.
bool HangingFit::is_attached(const HangingPart &part, const double *master,
                             const double *points) const
{
  // A shared vertex that is farther off than this share of an edge was pulled apart on purpose.
  constexpr double largest_gap = 1e-3;
  const double size = norm(point_at(points, corner_node(part.corners[1])) -
                           point_at(points, corner_node(part.corners[0])));
  for (unsigned int c = 0; c < (1U << part.dim); ++c)
  {
    unsigned int corner = part.corners[0];
    std::array<float, 3> at = part.in_master[0];
    for (unsigned int e = 0; e < part.dim; ++e)
      if ((c >> e & 1) != 0)
      {
        corner ^= part.corners[0] ^ part.corners[e + 1];
        for (unsigned int d = 0; d < dim; ++d)
          at[d] += part.in_master[e + 1][d] - part.in_master[0][d];
      }
    if (std::all_of(at.begin(), at.end(), [](float x) { return x == 0 || x == 1; }))
      return norm(point_at(master, master_node(at)) - point_at(points, corner_node(corner))) <=
             largest_gap * size;
  }
  return true;
}

void HangingFit::fit(const HangingPart &part, const double *master, const double *points)
{
  const std::vector<double> &nodes = lobatto_nodes(degree);
  const std::size_t n = degree + 1, n_across = part.dim == 2 ? n : 1;

  // Each direction of the part runs along one of the master's, over a piece of it.
  std::array<std::size_t, 2> own_stride{}, master_stride{};
  std::array<float, 3> master_start = part.in_master[0];
  weights[1][0] = 1;
  for (unsigned int e = 0; e < part.dim; ++e)
  {
    const std::array<float, 3> &from = part.in_master[0], &to = part.in_master[e + 1];
    const auto runs_along = [&](unsigned int d)
    { return from[d] != to[d] || (from[d] > 0 && from[d] < 1 && from == to); };
    const unsigned int d = runs_along(0) ? 0 : runs_along(1) ? 1 : 2;
    own_stride[e] = corner_node(part.corners[0] ^ part.corners[e + 1]) / degree;
    master_stride[e] = strides[d];
    master_start[d] = 0;
    for (std::size_t i = 0; i < n; ++i)
      lagrange_weights(nodes, from[d] + nodes[i] * (to[d] - from[d]), &weights[e][i * n]);
  }

  const std::size_t own_first = corner_node(part.corners[0]), first = master_node(master_start);
  const Vec3 origin = point_at(master, first);
  for (std::size_t j = 0; j < n_across; ++j)
  {
    std::array<Vec3, max_degree + 1> line;
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t l = 0; l < n_across; ++l)
        line[k] += weights[1][j * n + l] *
                   (point_at(master, first + k * master_stride[0] + l * master_stride[1]) - origin);
    for (std::size_t i = 0; i < n; ++i)
    {
      const std::size_t node = own_first + i * own_stride[0] + j * own_stride[1];
      Vec3 move = origin - point_at(points, node);
      for (std::size_t k = 0; k < n; ++k)
        move += weights[0][i * n + k] * line[k];
      if (std::isfinite(move.x + move.y + move.z))
      {
        moves[node] = move;
        fitted[node] = 1;
      }
    }
  }
}

void HangingFit::apply(Span<const HangingPart> parts, const double *masters, double *points)
{
  std::fill(fitted.begin(), fitted.end(), 0);
  for (const HangingPart &part : parts)
  {
    const double *master = masters + 3 * moves.size() * part.master;
    if (is_attached(part, master, points))
      fit(part, master, points);
  }
  follow_rules();
  for (std::size_t i = 0; i < 3 * moves.size(); ++i)
    points[i] += moves[i / 3][i % 3];
}

void HangingFit::spread(const std::vector<std::uint8_t> &is_kept, Span<double> node_moves)
{
  fitted = is_kept;
  for (std::size_t node = 0; node < moves.size(); ++node)
    moves[node] = point_at(node_moves.data(), node);
  follow_rules();
  for (std::size_t i = 0; i < node_moves.size(); ++i)
    node_moves[i] = moves[i / 3][i % 3];
}

void HangingFit::follow_rules()
{
  for (const Rule &rule : rules)
    if (fitted[rule.node] == 0)
    {
      Vec3 move;
      for (const Term &term : rule.terms)
        move += term.weight * moves[term.node];
      moves[rule.node] = move;
    }
}
} // namespace dealii_raycast::detail
