#pragma once

#include "input/readers/owned_cells.h"

#include <map>
#include <tuple>

namespace dealii_raycast::detail
{
/// Finds the hanging faces and edges of the owned cells. It starts from the coarse side, and
/// matches corners by their vertex index, so that no orientation plays a part. Of several masters
/// of an edge, every rank chooses the same.
template <int dim, int spacedim>
class HangingSearch
{
public:
  HangingSearch(const MappedCells<dim, spacedim> &cells, CellDirectory<dim, spacedim> &directory)
      : cells(cells), triangulation(*cells.triangulation), directory(directory)
  {
    result.has_chains = triangulation.get_anisotropic_refinement_flag();
  }

  HangingParts run() &&
  {
    const unsigned int n_levels = triangulation.n_levels() - (result.has_chains ? 0 : 1);
    for (unsigned int level = 0; level < n_levels; ++level)
      for_active_cells(triangulation, level, [this](const Cell &cell) { visit_coarse(cell); });
    if (pieces.empty())
      return {};

    for (std::uint32_t cell = 0; cell < cells.addresses.size(); ++cell)
      if (result.has_chains || cells.selection.empty() || cells.selection[cell] != 0)
        visit_fine(cell);
    return std::move(result);
  }

private:
  using Cell = dealii::CellAccessor<dim, spacedim>;
  using Place = std::array<float, 3>;
  static constexpr unsigned int n_vertices = 1U << dim;
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  /// A vertex of the mesh, and its reference coordinates in a coarse cell.
  struct Corner
  {
    unsigned int vertex;
    Place at;
  };

  /// A descendant of a coarse cell's face or edge.
  struct Piece
  {
    std::uint32_t coarse;
    unsigned int depth;
    std::array<Corner, 4> corners;
  };

  struct Coarse
  {
    CellAddress address;
    std::uint32_t master = none;
  };

  Cell cell_of(const Coarse &c) const
  {
    return Cell(&triangulation, c.address.level, c.address.index);
  }

  void visit_coarse(const Cell &cell)
  {
    if (cell.is_artificial())
      return;
    known.clear();
    if constexpr (dim == 2)
      for_faces<dim>(kind_of(cell.reference_cell()),
                     [&](ReferenceFace face, unsigned int f) { visit_side(cell, face, f); });
    else
    {
      // The faces across x have eight of the edges, and those across y have the rest.
      for (unsigned int f = 0; f < 4; ++f)
      {
        const auto face = cell.face(f);
        for (unsigned int l = 0; l < 4; ++l)
          visit_line(cell, face->line(l));
      }
      for (unsigned int f = 0; f < 6; ++f)
        if (const auto face = cell.face(f); face->has_children())
        {
          begin_coarse(cell);
          split_face(face, 1);
        }
    }
  }

  /// The tip of a triangle is two corners of its square, one for each of its sides.
  void visit_side(const Cell &cell, ReferenceFace face, unsigned int f)
  {
    const auto line = cell.face(f);
    if (!line->has_children())
      return;
    begin_coarse(cell);
    known.clear();
    for (const unsigned int c : corners_on(face))
      known.push_back({cell.vertex_index(kind_of(cell.reference_cell()).vertex_at(c)),
                       {float(c & 1), float(c >> 1), 0}});
    split_line(line, 1, true);
  }

  static std::array<unsigned int, 2> corners_on(ReferenceFace side)
  {
    const unsigned int first = side.side() << side.across();
    return {first, first | 2U >> side.across()};
  }

  template <typename Line>
  void visit_line(const Cell &cell, const Line &line)
  {
    if (!line->has_children())
      return;
    begin_coarse(cell);
    if (search(line->child(0)->vertex_index(1)) == nullptr)
      split_line(line, 1, true);
  }

  void begin_coarse(const Cell &cell)
  {
    if (!known.empty())
      return;
    if (coarse_cells.empty())
    {
      is_hanging.resize(triangulation.n_vertices());
      line_pieces.resize(triangulation.n_raw_lines(), none);
      face_pieces.resize(dim == 3 ? triangulation.n_raw_faces() : 0, none);
    }
    coarse_cells.push_back({{cell.level(), cell.index()}});
    for (unsigned int v = 0; v < n_vertices && dim == 3; ++v)
      known.push_back({cell.vertex_index(v), {float(v & 1), float(v >> 1 & 1), float(v >> 2)}});
  }

  const Corner *search(unsigned int vertex) const
  {
    for (const Corner &corner : known)
      if (corner.vertex == vertex)
        return &corner;
    return nullptr;
  }

  /// Unless @p vertex is known, it lies halfway between the known vertices @p a and @p b.
  void locate(unsigned int vertex, unsigned int a, unsigned int b)
  {
    if (search(vertex) != nullptr)
      return;
    const Place p = search(a)->at, q = search(b)->at;
    known.push_back({vertex, {(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2}});
    is_hanging[vertex] = 1;
    if (!cells.has_only_cubes)
      vertex_pieces[vertex] = {
          std::uint32_t(coarse_cells.size() - 1), 0, {known.back(), known.back()}};
  }

  template <typename Line>
  void split_line(const Line &line, unsigned int depth, bool keep_pieces)
  {
    locate(line->child(0)->vertex_index(1), line->vertex_index(0), line->vertex_index(1));
    for (unsigned int c = 0; c < 2; ++c)
    {
      const auto child = line->child(c);
      if (keep_pieces)
        offer(line_pieces[child->index()], child, 2, depth);
      if (child->has_children())
        split_line(child, depth + 1, keep_pieces);
    }
  }

  template <typename Face>
  void split_face(const Face &face, unsigned int depth)
  {
    for (unsigned int l = 0; l < 4; ++l)
      if (const auto line = face->line(l); line->has_children())
        split_line(line, depth, false);
    for (unsigned int c = 0; c < face->n_children(); ++c)
    {
      // With the midpoints of the edges known, only the face's centre can be new.
      const auto child = face->child(c);
      for (unsigned int v = 0; v < 4; ++v)
        locate(child->vertex_index(v), face->vertex_index(0), face->vertex_index(3));
      offer(face_pieces[child->index()], child, 4, depth);
      if (child->has_children())
        split_face(child, depth + 1);
    }
  }

  /// The coarsest master wins, and among equals the one with the least id.
  template <typename Object>
  void offer(std::uint32_t &entry, const Object &object, unsigned int n_corners, unsigned int depth)
  {
    Piece piece{static_cast<std::uint32_t>(coarse_cells.size() - 1), depth, {}};
    for (unsigned int v = 0; v < n_corners; ++v)
      piece.corners[v] = *search(object->vertex_index(v));
    if (entry == none)
    {
      entry = pieces.size();
      pieces.push_back(piece);
    }
    else if (Piece &old = pieces[entry];
             depth != old.depth
                 ? depth > old.depth
                 : cell_of(coarse_cells.back()).id() < cell_of(coarse_cells[old.coarse]).id())
      old = piece;
  }

  void visit_fine(std::uint32_t position)
  {
    const Cell cell = cells[position];
    std::array<unsigned int, n_vertices> vertices{};
    bool touches = false;
    for (unsigned int v = 0; v < n_vertices; ++v)
    {
      vertices[v] = cell.vertex_index(cells.kind(position).vertex_at(v));
      touches = touches || is_hanging[vertices[v]] != 0;
    }
    if (!touches)
      return;
    if (cells.kind(position) == CellKind::triangle)
      return visit_triangle(position, vertices);
    if constexpr (dim == 3)
      for (unsigned int f = 0; f < 6; ++f)
        if (const std::uint32_t piece = face_pieces[cell.face_index(f)]; piece != none)
          add_part(position, vertices, pieces[piece], 2);
    for (unsigned int l = 0; l < (dim == 3 ? 12 : 4); ++l)
      if (const std::uint32_t piece = line_pieces[cell.line_index(l)]; piece != none)
        add_part(position, vertices, pieces[piece], 1);
  }

  /// The middle child of a triangle meets a coarser cell at a vertex alone.
  void visit_triangle(std::uint32_t position, const std::array<unsigned int, n_vertices> &vertices)
  {
    for (std::uint8_t c = 0; c < n_vertices; ++c)
      if (const auto found = vertex_pieces.find(vertices[c]); found != vertex_pieces.end())
      {
        const Place &at = found->second.corners[0].at;
        result.parts.push_back(
            {position, master_of(coarse_cells[found->second.coarse]), 1, {c, c}, {at, at}});
      }
    for_faces<dim>(CellKind::triangle,
                   [&](ReferenceFace side, unsigned int f)
                   {
                     const std::uint32_t piece = line_pieces[cells[position].line_index(f)];
                     std::array<unsigned int, n_vertices> on_side{};
                     on_side.fill(none);
                     for (const unsigned int c : corners_on(side))
                       on_side[c] = vertices[c];
                     if (piece != none)
                       add_part(position, on_side, pieces[piece], 1);
                   });
  }

  void add_part(std::uint32_t position, const std::array<unsigned int, n_vertices> &vertices,
                const Piece &piece, unsigned int part_dim)
  {
    std::array<std::pair<std::uint8_t, Place>, 4> corners{};
    for (unsigned int c = 0; c < 4; ++c)
      corners[c] = {c < (1U << part_dim)
                        ? std::find(vertices.begin(), vertices.end(), piece.corners[c].vertex) -
                              vertices.begin()
                        : n_vertices,
                    piece.corners[c].at};
    std::sort(corners.begin(), corners.end(),
              [](const auto &a, const auto &b) { return a.first < b.first; });
    HangingPart part{position, master_of(coarse_cells[piece.coarse]), part_dim};
    for (unsigned int c = 0; c <= part_dim; ++c)
      std::tie(part.corners[c], part.in_master[c]) = corners[c];
    result.parts.push_back(part);
  }

  std::uint32_t master_of(Coarse &coarse)
  {
    if (coarse.master == none)
    {
      coarse.master = result.masters.size();
      result.masters.push_back(directory(cell_of(coarse)));
    }
    return coarse.master;
  }

  const MappedCells<dim, spacedim> &cells;
  const dealii::Triangulation<dim, spacedim> &triangulation;
  CellDirectory<dim, spacedim> &directory;
  HangingParts result;

  LargeVector<Coarse> coarse_cells;
  std::vector<Corner> known; ///< The vertices on the coarse cell in hand.
  LargeVector<Piece> pieces;
  LargeVector<std::uint32_t> line_pieces, face_pieces;
  LargeVector<std::uint8_t> is_hanging;
  std::map<unsigned int, Piece> vertex_pieces; ///< Of hanging vertices, in a mesh with triangles.
};
} // namespace dealii_raycast::detail
