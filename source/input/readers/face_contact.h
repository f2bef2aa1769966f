#pragma once

#include "input/elements/readers.h"
#include "input/readers/reference_cells.h"

#include <deal.II/grid/tria_accessor.h>

#include <optional>

namespace dealii_raycast::detail
{
/// Whether a face is another one, or one of its descendants.
template <typename Face>
bool lies_in(const Face &part, const Face &whole)
{
  bool found = part == whole;
  for (unsigned int c = 0; !found && whole->has_children() && c < whole->n_children(); ++c)
    found = lies_in<Face>(part, whole->child(c));
  return found;
}

/// The reference coordinates of the vertices on a face of one cell, hanging ones included. As they
/// are matched by their indices, no orientation plays a part.
template <int dim, int spacedim>
class FaceVertices
{
public:
  explicit FaceVertices(const dealii::CellAccessor<dim, spacedim> &cell)
      : kind(kind_of(cell.reference_cell()))
  {
    for (unsigned int c = 0; c < 1U << dim; ++c)
      known.emplace_back(cell.vertex_index(kind.vertex_at(c)),
                         kind.from_cube({double(c & 1), double(c >> 1 & 1), double(c >> 2)}));
  }

  /// Learns the vertices on the way from a face to one of its descendants, or itself. Returns
  /// whether there is such a way.
  template <typename Face>
  bool descend(const Face &face, const Face &goal)
  {
    if (face == goal || !face->has_children())
      return face == goal;
    if constexpr (dim == 3)
      for (const unsigned int l : face->line_indices())
        if (const auto line = face->line(l); line->has_children())
          locate(line->child(0)->vertex_index(1), line->vertex_index(0), line->vertex_index(1));

    // With the midpoints of the edges known, only the face's centre can be new.
    for (unsigned int c = 0; c < face->n_children(); ++c)
      for (const unsigned int v : face->vertex_indices())
        locate(face->child(c)->vertex_index(v), face->vertex_index(0),
               face->vertex_index(face->n_vertices() - 1));
    for (unsigned int c = 0; c < face->n_children(); ++c)
      if (descend(face->child(c), goal))
        return true;
    return false;
  }

  /// The vertex must be known.
  const Vec3 &operator[](unsigned int vertex) const { return search(vertex)->second; }

  const CellKind kind;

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

/// Whether two cubes share a whole face, and their axes point the same ways, as most do.
template <int dim, int spacedim>
bool are_aligned(const dealii::CellAccessor<dim, spacedim> &cell, ReferenceFace face,
                 const dealii::CellAccessor<dim, spacedim> &neighbor)
{
  if (!cell.reference_cell().is_hyper_cube() || !neighbor.reference_cell().is_hyper_cube() ||
      cell.face_index(face.index) != neighbor.face_index(face.index ^ 1))
    return false;

  // The ends of one edge settle how a face is turned.
  const unsigned int across = 1U << face.across(), corner = face.side() * across,
                     next = corner | 1U << (face.across() + 1) % dim;
  return cell.vertex_index(corner) == neighbor.vertex_index(corner ^ across) &&
         cell.vertex_index(next) == neighbor.vertex_index(next ^ across);
}

/// Where a face of a cell's unit cube, which is its face @p f, meets an active neighbour that may
/// be coarser or finer. The result does not yet name that neighbour. A piece of a triangular face
/// is no rectangle, so only the finer cell has such a contact.
template <int dim, int spacedim>
std::optional<FaceContact> find_contact(const dealii::CellAccessor<dim, spacedim> &cell,
                                        ReferenceFace face, unsigned int f,
                                        const dealii::CellAccessor<dim, spacedim> &neighbor)
{
  if (are_aligned(cell, face, neighbor))
  {
    const ReferenceFace other{face.index ^ 1};
    return FaceContact{{face},
                       {},
                       {other.point(0, 0), other.point(1, 0), other.point(0, 1), other.point(1, 1)},
                       CellKind::cube,
                       true};
  }

  FaceVertices<dim, spacedim> here(cell), there(neighbor);
  const auto own = cell.face(f);

  // neighbor_face_no() of deal.II 9.4 crashes beside a coarser triangle.
  const auto faces = neighbor.face_iterators();
  const auto touches = [&](const auto &other)
  { return lies_in(own, other) || lies_in(other, own); };
  const auto other = *std::find_if(faces.begin(), faces.end() - 1, touches);

  FaceContact contact{{face}, {}, {}, there.kind};
  if (there.descend(other, own))
  {
    for (unsigned int c = 0; c < 4; ++c)
    {
      const Vec3 u = face.point(c % 2, c < 2 ? 0 : 1);
      const auto corner = unsigned(u.x + 2 * u.y + (dim == 3 ? 4 * u.z : 0));
      contact.in_neighbor[c] = there[cell.vertex_index(here.kind.vertex_at(corner))];
    }
    return contact;
  }
  if ((dim == 3 && here.kind != CellKind::cube) || !here.descend(own, other))
    return std::nullopt;

  // The neighbour's face is common to both. Its corners are sorted into this cell's order.
  const auto place_of = [&](unsigned int v)
  { return here.kind.to_cube(here[other->vertex_index(v)]); };
  Box box;
  for (const unsigned int v : other->vertex_indices())
    box.include(place_of(v));
  for (const unsigned int v : other->vertex_indices())
    for (unsigned int c = 0; c < 4; ++c)
      if (place_of(v)[face.first()] == (c % 2 == 1 ? box.upper : box.lower)[face.first()] &&
          place_of(v)[face.second()] == (c >= 2 ? box.upper : box.lower)[face.second()])
        contact.in_neighbor[c] = there[other->vertex_index(v)];

  // The fields of a two-dimensional cell are the same all along the third direction.
  box.upper.z = dim == 2 ? 1 : box.upper.z;
  contact.part = {face,
                  {box.lower[face.first()], box.upper[face.first()]},
                  {box.lower[face.second()], box.upper[face.second()]}};
  return contact;
}
} // namespace dealii_raycast::detail
