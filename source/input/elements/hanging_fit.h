#pragma once

#include "input/elements/readers.h"

namespace dealii_raycast::detail
{
/// Moves the hanging faces and edges of a cell onto those of its masters. The rest of the cell
/// follows by transfinite interpolation, so that an edge or a face moves only by what its own
/// boundary does, and cells that share one still agree. For one thread.
///
/// Cells are given by x, y, z of their Gauss-Lobatto nodes, all of one degree.
class HangingFit
{
public:
  HangingFit(unsigned int dim, unsigned int degree);

  /// @p masters holds the points of one master after the other.
  void apply(Span<const HangingPart> parts, const double *masters, double *points);

  /// Keeps the moves of the nodes that @p is_kept marks, and lets those of the others follow.
  void spread(const std::vector<std::uint8_t> &is_kept, Span<double> node_moves);

private:
  /// A node that is not fitted moves by a weighted sum of the moves of nodes before it.
  struct Term
  {
    unsigned int node;
    double weight;
  };
  struct Rule
  {
    unsigned int node;
    std::vector<Term> terms;
  };

  Rule rule_for(unsigned int node) const;
  unsigned int corner_node(unsigned int corner) const;
  unsigned int master_node(const std::array<float, 3> &at) const;
  bool is_attached(const HangingPart &part, const double *master, const double *points) const;
  void fit(const HangingPart &part, const double *master, const double *points);

  void follow_rules();

  unsigned int dim, degree;
  std::array<unsigned int, 3> strides;
  std::vector<Rule> rules; ///< Vertices, then the nodes within edges, faces and the cell.
  std::vector<Vec3> moves;
  std::vector<std::uint8_t> fitted;
  std::array<std::vector<double>, 2> weights;
};
} // namespace dealii_raycast::detail
