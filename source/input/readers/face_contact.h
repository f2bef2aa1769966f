#pragma once

#include "input/elements/readers.h"

#include <deal.II/grid/tria_accessor.h>

#include <optional>

namespace dealii_raycast::detail
{
/// The reference coordinates of the vertices on a face of one cell, hanging ones included. As they
/// are matched by their indices, no orientation plays a part.
template <int dim, int spacedim>
class FaceVertices
{
public:
  explicit FaceVertices(const dealii::CellAccessor<dim, spacedim> &cell)
  {
    for (unsigned int v = 0; v < 1U << dim; ++v)
      known.emplace_back(cell.vertex_index(v),
                         Vec3{double(v & 1), double(v >> 1 & 1), double(v >> 2)});
  }

  /// Learns the vertices on the way from a face to one of its descendants, or itself. Returns
  /// whether there is such a way.
  template <typename Face>
  bool descend(const Face &face, const Face &goal)
  {
    if (face == goal || !face->has_children())
      return face == goal;
    if constexpr (dim == 3)
      for (unsigned int l = 0; l < 4; ++l)
        if (const auto line = face->line(l); line->has_children())
          locate(line->child(0)->vertex_index(1), line->vertex_index(0), line->vertex_index(1));

    // With the midpoints of the edges known, only the face's centre can be new.
    for (unsigned int c = 0; c < face->n_children(); ++c)
      for (unsigned int v = 0; v < n_corners; ++v)
        locate(face->child(c)->vertex_index(v), face->vertex_index(0),
               face->vertex_index(n_corners - 1));
    for (unsigned int c = 0; c < face->n_children(); ++c)
      if (descend(face->child(c), goal))
        return true;
    return false;
  }

  /// The vertex must be known.
  const Vec3 &operator[](unsigned int vertex) const { return search(vertex)->second; }

  static constexpr unsigned int n_corners = 1U << (dim - 1);

private:
  auto search(unsigned int vertex) const
  {
    return std::find_if(known.begin(), known.end(),
                        [vertex](const auto &entry) { return entry.first == vertex; });
  }

  /// Unless @p vertex is known, it lies halfway between @p a and @p b.
  void locate(unsigned int vertex, unsigned int a, unsigned int b)
  {
    if (search(vertex) == known.end())
      known.emplace_back(vertex, 0.5 * ((*this)[a] + (*this)[b]));
  }

  std::vector<std::pair<unsigned int, Vec3>> known;
};

/// Where the face @p f of a cell meets an active neighbour, which may be coarser or finer. The
/// result does not yet name that neighbour.
template <int dim, int spacedim>
std::optional<FaceContact> find_contact(const dealii::CellAccessor<dim, spacedim> &cell,
                                        unsigned int f,
                                        const dealii::CellAccessor<dim, spacedim> &neighbor)
{
  FaceVertices<dim, spacedim> here(cell), there(neighbor);
  const auto own = cell.face(f), other = neighbor.face(cell.neighbor_face_no(f));
  const bool is_whole = there.descend(other, own);
  if (!is_whole && !here.descend(own, other))
    return std::nullopt;

  // The smaller face is common to both. Its corners are sorted into this cell's order.
  const auto &common = is_whole ? own : other;
  const ReferenceFace face{f};
  Box box;
  for (unsigned int v = 0; v < here.n_corners; ++v)
    box.include(here[common->vertex_index(v)]);
  FaceContact contact;
  for (unsigned int v = 0; v < here.n_corners; ++v)
    for (unsigned int c = 0; c < 3; ++c)
    {
      const Vec3 &at = here[common->vertex_index(v)];
      if (at[face.first()] == (c == 1 ? box.upper : box.lower)[face.first()] &&
          at[face.second()] == (c == 2 ? box.upper : box.lower)[face.second()])
        contact.in_neighbor[c] = there[common->vertex_index(v)];
    }

  // The fields of a two-dimensional cell are the same all along the third direction.
  box.upper.z = dim == 2 ? 1 : box.upper.z;
  contact.part = {face,
                  {box.lower[face.first()], box.upper[face.first()]},
                  {box.lower[face.second()], box.upper[face.second()]}};
  return contact;
}
} // namespace dealii_raycast::detail
