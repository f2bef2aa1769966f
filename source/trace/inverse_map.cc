#include "trace/inverse_map.h"

#include <memory>

namespace dealii_raycast::detail
{
namespace
{
Vec3 extrusion(const Vec3 &u, const Vec3 &v)
{
  return std::max(norm(u), norm(v)) * normalized(cross(u, v));
}

/// Points of the 9 x 9 x 9 Chebyshev-Lobatto grid, by their index in it. The nodes of each rule
/// extend those of the one before. They were picked greedily, and then exchanged, to maximise the
/// Gram determinant of the polynomials of the next higher degree: these make up most of a fit's
/// error, and so cannot be small at the nodes and large between them.
Vec3 fit_node(unsigned int n)
{
  static constexpr std::array<std::uint16_t, FitRule::max_nodes> indices = {
      0,   80,  656, 720, 8,   72,  648, 728, 4,   315, 701, 35,  324, 651, 296, 480, 450, 320,
      264, 440, 50,  696, 75,  251, 725, 45,  675, 410, 680, 485, 27,  161, 168, 38,  202, 382,
      164, 546, 218, 506, 366, 24,  270, 723, 486, 477, 53,  413, 654, 702, 510, 188, 162, 77,
      562, 652, 530, 323, 21,  435, 686, 398, 467, 522, 327, 238, 542, 58,  674, 266, 2,   222,
      494, 423, 288, 455, 402, 350, 666, 650, 113, 198, 499, 688, 247, 206, 99,  682, 558, 699,
      706, 291, 62,  669, 78,  360, 407, 54,  5,   726, 722, 566, 693, 234, 74,  710, 253, 330,
      277, 378, 355, 482, 48,  42,  191, 671, 241, 534, 318, 377, 362, 170, 6,   31,  26,  692,
      84,  572, 307, 613, 400, 633, 602, 527, 395, 184, 224, 82,  149, 433, 489, 344, 133, 583,
      598, 626, 56,  492, 258, 284, 538, 60,  216, 19,  427, 540, 195, 560, 414, 236, 577, 718,
      704, 97,  512, 469, 127, 564, 677, 684, 76,  245, 147, 396, 303, 95};
  const auto coordinate = [](unsigned int i) { return std::sin(std::acos(-1.0) * (4.0 - i) / 8); };
  return {coordinate(indices[n] % 9), coordinate(indices[n] / 9 % 9), coordinate(indices[n] / 81)};
}

using Matrix = std::vector<std::vector<double>>;

double inner(const std::vector<double> &a, const std::vector<double> &b)
{
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += a[i] * b[i];
  return sum;
}

void subtract(std::vector<double> &a, double factor, const std::vector<double> &b)
{
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] -= factor * b[i];
}

/// The rows of the pseudo-inverse of the matrix with these columns, by Gram-Schmidt.
Matrix pseudo_inverse(Matrix q)
{
  const std::size_t n = q.size();
  Matrix r(n, std::vector<double>(n));
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < i; ++j)
      subtract(q[i], r[j][i] = inner(q[j], q[i]) / inner(q[j], q[j]), q[j]);

  for (std::size_t i = n; i-- > 0;)
  {
    const double scale = 1 / inner(q[i], q[i]);
    for (double &entry : q[i])
      entry *= scale;
    for (std::size_t j = i + 1; j < n; ++j)
      subtract(q[i], r[i][j], q[j]);
  }
  return q;
}

std::unique_ptr<const FitRule> make_rule(unsigned int degree, unsigned int n_nodes)
{
  auto rule = std::make_unique<FitRule>();
  rule->n_terms = n_monomials(degree);
  rule->n_nodes = n_nodes;

  Matrix columns(rule->n_terms, std::vector<double>(n_nodes));
  for (unsigned int node = 0; node < n_nodes; ++node)
  {
    const Vec3 exact = fit_node(node), x = {float(exact.x), float(exact.y), float(exact.z)};
    double power_z = 1;
    for (unsigned int k = 0; k <= degree; ++k, power_z *= x.z)
    {
      double power_yz = power_z;
      for (unsigned int j = 0; j + k <= degree; ++j, power_yz *= x.y)
      {
        double power = power_yz;
        for (unsigned int i = 0; i + j + k <= degree; ++i, power *= x.x)
          columns[monomial_index(i, j, k)][node] = power;
      }
    }
  }

  const Matrix rows = pseudo_inverse(columns);
  for (unsigned int term = 0; term < rule->n_terms; ++term)
    for (unsigned int node = 0; node < n_nodes; ++node)
    {
      rule->values[term][node] = float(columns[term][node]);
      rule->weights[node][term] = float(rows[term][node]);
    }
  return rule;
}

template <unsigned int degree, unsigned int n_nodes>
const FitRule &cached_rule()
{
  static const std::unique_ptr<const FitRule> rule = make_rule(degree, n_nodes);
  return *rule;
}
} // namespace

const FitRule &FitRule::of(unsigned int degree)
{
  switch (degree)
  {
  case 2:
    return cached_rule<2, 32>();
  case 3:
    return cached_rule<3, 48>();
  case 4:
    return cached_rule<4, 80>();
  case 5:
    return cached_rule<5, 128>();
  default:
    return cached_rule<6, max_nodes>();
  }
}

BoxFrame affine_frame(const Shape &shape)
{
  const Axes &e = shape.edges;
  const Axes half = {0.5 * e[0], 0.5 * e[1], 0.5 * (shape.dim == 3 ? e[2] : extrusion(e[0], e[1]))};
  return {shape.origin + (half[0] + half[1] + half[2]), half};
}

unsigned int Distortion::best_split(unsigned int dim) const
{
  // Halving a direction shrinks a term by its power of that coordinate, but doubles what the term
  // adds along it.
  std::array<double, 3> gain = {0, 0, dim == 3 ? 0 : -infinity};
  for (unsigned int c = 0; c < 3; ++c)
    for_each_term(excess[c],
                  [&](double term, unsigned int i, unsigned int j, unsigned int k)
                  {
                    const std::array<unsigned int, 3> powers = {i, j, k};
                    for (unsigned int d = 0; d < dim; ++d)
                      gain[d] += std::abs(term) * (powers[d] - (c == d ? 0.9 : 0.0));
                  });
  return index_of_largest(gain);
}

bool Distortion::analyze(const Shape &shape)
{
  const Vec3 anchor = shape.net.c[0];
  monomials.reshape(shape.net.size);
  for (std::size_t i = 0; i < monomials.c.size(); ++i)
    monomials.c[i] = shape.net.c[i] - anchor;
  to_monomials(monomials);

  const Vec3 center = anchor + std::exchange(monomials.c[0], {});
  for (unsigned int d = 0; d < shape.dim; ++d)
    tangents[d] = std::exchange(monomials.c[monomials.stride(d)], {});
  if (shape.dim == 2)
    tangents[2] = extrusion(tangents[0], tangents[1]);
  const Axes dual = dual_axes(tangents);
  const bool regular = std::isfinite(dual[0].x + dual[1].y + dual[2].z);

  for (Net<float> &component : excess)
    component.reshape(monomials.size);
  Vec3 total, total_in_space;
  for (std::size_t i = 0; i < monomials.c.size(); ++i)
  {
    const Vec3 &term = monomials.c[i];
    const Vec3 local = regular ? multiply(dual, term) : term;
    excess[0].c[i] = float(local.x);
    excess[1].c[i] = float(local.y);
    excess[2].c[i] = float(local.z);
    total += absolute(local);
    total_in_space += absolute(term);
  }
  size = regular ? std::max({total.x, total.y, total.z}) : infinity;
  bending = norm(total_in_space) /
            norm(absolute(tangents[0]) + absolute(tangents[1]) + absolute(tangents[2]));
  if (!(size < 0.35))
    return false;

  Box box;
  for (const Vec3 &point : shape.net.c)
    box.include(multiply(dual, point - center));
  Vec3 box_center = center;
  if (shape.dim == 2)
  {
    box.lower.z -= 1;
    box.upper.z += 1;
    box_center += tangents[2];
  }

  // The margin puts the ends of every ray through the box clearly outside the shape.
  Axes half_edges;
  for (unsigned int d = 0; d < 3; ++d)
  {
    middle[d] = float(box.center()[d]);
    half[d] = float(0.5 * (box.upper[d] - box.lower[d]) + 1e-3);
    box_center += middle[d] * tangents[d];
    half_edges[d] = half[d] * tangents[d];
  }
  frame = {box_center, half_edges};
  return true;
}
} // namespace dealii_raycast::detail
