#pragma once

#include "comm/sparse_exchange.h"
#include "input/patches/patches.h"
#include "input/readers/reference_cells.h"

#include <deal.II/distributed/tria_base.h>
#include <deal.II/numerics/data_out_faces.h>

#include <algorithm>
#include <array>
#include <map>

#include <vector>

namespace dealii_raycast::detail
{
/// Closes the cracks between the patches of a DataOutFaces where a curved edge hangs.
///
/// A patch with a refined edge offers itself as the master of the pieces of that edge, to this rank
/// and its neighbours. A piece is named by the places of its ends in the triangulation.
class HangingPatchEdges
{
public:
  HangingPatchEdges(const dealii::DataOutFaces<3, 3> &out, const dealii::Triangulation<3> &mesh,
                    Patches &patches)
      : mesh(mesh), patches(patches)
  {
    // These two are not const only so that a user's class can keep notes in them.
    auto &selection = const_cast<dealii::DataOutFaces<3, 3> &>(out);
    for (auto face = selection.first_face();
         face.first.state() == dealii::IteratorState::valid && faces.size() <= patches.size();
         face = selection.next_face(face))
      faces.push_back(face.first->face(face.second));
    const auto is_triangle = [](const Face &face) { return face->n_vertices() == 3; };
    if (faces.size() != patches.size() || std::any_of(faces.begin(), faces.end(), is_triangle))
      faces.clear();
  }

  Mail offers() const
  {
    LargeVector<double> numbers;
    for (std::size_t patch = 0; patch < faces.size(); ++patch)
      for (const unsigned int l : faces[patch]->line_indices())
        if (const Line line = faces[patch]->line(l); line->has_children())
        {
          const auto [a, b] = corners_of(patch, line);
          offer_halves(line, {double(a & 1), double(a >> 1), 0}, {double(b & 1), double(b >> 1), 0},
                       patches.nodes(patch), numbers);
        }
    if (numbers.empty())
      return {};
    const auto *parallel = dynamic_cast<const dealii::parallel::TriangulationBase<3> *>(&mesh);
    Mail mail = {{parallel != nullptr ? parallel->locally_owned_subdomain() : 0, numbers}};
    if (parallel != nullptr)
      for (const unsigned int rank : parallel->ghost_owners())
        mail[rank] = numbers;
    return mail;
  }

  void accept(const Mail &mail)
  {
    // The coarsest master wins, and among equals the same on all ranks.
    std::map<Name, Span<const double>> best;
    for (const auto &[rank, numbers] : mail)
      for (std::size_t at = 0; at < numbers.size(); at += 1 + name_size + std::size_t(numbers[at]))
      {
        Name name;
        std::copy_n(&numbers[at + 1], name_size, name.begin());
        const Span<const double> offer(&numbers[at + 1 + name_size], std::size_t(numbers[at]));
        Span<const double> &old = best.emplace(name, offer).first->second;
        if (std::lexicographical_compare(offer.begin(), offer.end(), old.begin(), old.end()))
          old = offer;
      }
    for (std::size_t patch = 0; patch < faces.size() && !best.empty(); ++patch)
      fit(patch, best);
  }

private:
  using Face = dealii::Triangulation<3>::face_iterator;
  using Line = dealii::Triangulation<3>::line_iterator;
  static constexpr std::size_t name_size = 6;
  using Name = std::array<double, name_size>;

  /// An offer is the length of the piece in the master, its two ends there, and the master's nodes.
  static constexpr std::size_t first_node = 5;

  static Name name_of(const Line &line)
  {
    const dealii::Point<3> &a = line->vertex(0), &b = line->vertex(1);
    return {a[0], a[1], a[2], b[0], b[1], b[2]};
  }

  /// The corners of a patch at the ends of an edge. How deal.II turns a patch depends on its
  /// version, so this takes the turn that lays it best on its face.
  std::array<std::uint8_t, 2> corners_of(std::size_t patch, const Line &line) const
  {
    const std::vector<double> nodes = patches.nodes(patch);
    const std::size_t degree = patches.degree(patch);
    const auto corner_for = [](unsigned int v, unsigned int turn)
    { return (turn < 4 ? v : v >> 1 | (v & 1) << 1) ^ turn % 4; };
    std::array<double, 8> misses{};
    for (unsigned int turn = 0; turn < misses.size(); ++turn)
      for (unsigned int v = 0; v < 4; ++v)
      {
        const unsigned int c = corner_for(v, turn);
        const double *node = &nodes[3 * degree * ((c & 1) + (c >> 1) * (degree + 1))];
        const Vec3 miss = Vec3{node[0], node[1], node[2]} - from_point(faces[patch]->vertex(v));
        misses[turn] += dot(miss, miss);
      }
    const unsigned int turn = std::min_element(misses.begin(), misses.end()) - misses.begin();
    std::array<std::uint8_t, 2> corners{};
    for (unsigned int v = 0; v < 4; ++v)
      for (unsigned int end = 0; end < 2; ++end)
        if (faces[patch]->vertex_index(v) == line->vertex_index(end))
          corners[end] = corner_for(v, turn);
    return corners;
  }

  static void offer_halves(const Line &line, const Vec3 &from, const Vec3 &to,
                           const std::vector<double> &nodes, LargeVector<double> &numbers)
  {
    const auto place_of = [&](unsigned int vertex)
    {
      return vertex == line->vertex_index(0)   ? from
             : vertex == line->vertex_index(1) ? to
                                               : 0.5 * (from + to);
    };
    for (unsigned int c = 0; c < line->n_children(); ++c)
    {
      const Line half = line->child(c);
      const Vec3 a = place_of(half->vertex_index(0)), b = place_of(half->vertex_index(1));
      const Name name = name_of(half);
      numbers.push_back(double(first_node + nodes.size()));
      numbers.insert(numbers.end(), name.begin(), name.end());
      numbers.insert(numbers.end(), {norm(b - a), a.x, a.y, b.x, b.y});
      numbers.insert(numbers.end(), nodes.begin(), nodes.end());
      offer_halves(half, a, b, nodes, numbers);
    }
  }

  void fit(std::size_t patch, const std::map<Name, Span<const double>> &offers)
  {
    std::vector<HangingPart> parts;
    std::vector<double> masters;
    for (const unsigned int l : faces[patch]->line_indices())
    {
      const Line line = faces[patch]->line(l);
      const auto found = offers.find(name_of(line));
      if (found == offers.end() ||
          found->second.size() != first_node + 3 * n_coefficients(2, patches.degree(patch)))
        continue;
      const Span<const double> &offer = found->second;
      const std::array<std::uint8_t, 2> corners = corners_of(patch, line);
      HangingPart part{0, std::uint32_t(parts.size())};
      for (std::size_t end = 0; end < 2; ++end)
      {
        const std::size_t place = corners[end] > corners[1 - end] ? 1 : 0;
        part.corners[place] = corners[end];
        part.in_master[place] = {float(offer[1 + 2 * end]), float(offer[2 + 2 * end]), 0};
      }
      parts.push_back(part);
      masters.insert(masters.end(), offer.begin() + first_node, offer.end());
    }
    if (!parts.empty())
      patches.fit_to(patch, parts, masters.data());
  }

  const dealii::Triangulation<3> &mesh;
  Patches &patches;
  std::vector<Face> faces; ///< Of each patch, or none if the patches were merged or have changed.
};
} // namespace dealii_raycast::detail
