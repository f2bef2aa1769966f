#include "input/elements/exposed_faces.h"

#include "input/elements/cell_requests.h"

namespace dealii_raycast::detail
{
namespace
{
class ExposedFaceSearch
{
public:
  explicit ExposedFaceSearch(const MeshReader &mesh) : mesh(mesh), selection(mesh.selection()) {}

  /// Settle the faces between owned cells, and ask about the others.
  Mail begin()
  {
    masks.resize(mesh.n_cells());
    Mail questions;
    std::uint32_t cell = 0;
    const std::function<void(unsigned int, const KnownCell &)> visit =
        [&](unsigned int face, const KnownCell &neighbor)
    {
      if (!neighbor.is_owned)
      {
        ask_about(neighbor, questions);
        open_faces[neighbor.owner].push_back({cell, face});
      }
      else if (!is_drawn(neighbor.cell))
        masks[cell] |= 1U << face;
    };
    for (; cell < masks.size(); ++cell)
      if (is_drawn(cell))
        mesh.for_neighbors(cell, visit);
    return questions;
  }

  Mail answer(const Mail &questions) const
  {
    Mail answers;
    for (const auto &[rank, cells] : read_requests(questions, mesh))
      for (const std::uint32_t cell : cells)
        answers[rank].push_back(is_drawn(cell) ? 1 : 0);
    return answers;
  }

  void finish(const Mail &answers)
  {
    for (const auto &[rank, faces] : open_faces)
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (answers.at(rank)[i] == 0)
          masks[faces[i].cell] |= 1U << faces[i].number;
  }

  LargeVector<std::uint8_t> masks;

private:
  struct Face
  {
    std::uint32_t cell;
    unsigned int number;
  };

  bool is_drawn(std::uint32_t cell) const { return selection.empty() || selection[cell] != 0; }

  const MeshReader &mesh;
  const LargeVector<std::uint8_t> &selection;
  std::map<unsigned int, std::vector<Face>> open_faces;
};
} // namespace

LargeVector<std::uint8_t> exposed_faces(const MeshReader &mesh, const Team &team)
{
  const LargeVector<std::uint8_t> &selection = mesh.selection();
  std::array any_left_out = {double(std::count(selection.begin(), selection.end(), 0))};
  team.max(any_left_out);
  if (any_left_out[0] == 0)
    return {};

  ExposedFaceSearch search(mesh);
  ask_and_answer(search, team);
  return std::move(search.masks);
}
} // namespace dealii_raycast::detail
