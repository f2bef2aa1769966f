#pragma once

#include "cell.h"

namespace reference
{
/// All active cells of a mesh, with the fine side of hanging faces and edges fitted to the coarse.
class Mesh : public Solid
{
public:
  explicit Mesh(std::vector<Cell> cells);

  /// Move each point by a field times @p direction.
  void warp(unsigned int field, const Vec &direction);

  /// Whether no cell is folded or nearly so, as far as samples of its Jacobian show, and no two lie
  /// on the same side of a face. Only then does the mesh have a picture.
  bool is_regular() const;

  Encounters meet(const Ray &ray) const override;
  double size() const override { return diagonal; }

private:
  struct Ball
  {
    bool meets(const Ray &ray) const;

    Vec centre;
    double radius = 0;
  };

  bool has_overlap_at_a_face() const;
  void find_bounds();
  Encounters meet_cells(const Ray &ray) const;

  /// Consecutive cells share a ball, so that a ray need not try each cell.
  static constexpr std::size_t group_size = 64;

  std::vector<Cell> cells;
  std::vector<Ball> cell_balls, group_balls;
  double diagonal = 0;
};
} // namespace reference
