#pragma once

#include "input/elements/readers.h"

namespace dealii_raycast::detail
{
/// The owned cells that each other rank asks about, in the order in which it asked.
using CellRequests = std::map<unsigned int, std::vector<std::uint32_t>>;

/// Add a ghost cell to the questions for its owner.
inline void ask_about(const KnownCell &ghost, Mail &questions)
{
  LargeVector<double> &numbers = questions[ghost.owner];
  numbers.insert(numbers.end(), ghost.key.begin(), ghost.key.end());
}

inline CellRequests read_requests(const Mail &questions, const MeshReader &mesh)
{
  CellRequests requests;
  for (const auto &[rank, numbers] : questions)
    for (auto number = numbers.begin(); number != numbers.end();)
    {
      CellKey key;
      for (std::uint32_t &word : key)
        word = static_cast<std::uint32_t>(*number++);
      requests[rank].push_back(mesh.find(key));
    }
  return requests;
}

/// Runs a search that needs to know something of ghost cells. Its begin() gives the questions, its
/// answer() replies to those of other ranks, and its finish() takes the replies. Collective.
template <typename Search>
void ask_and_answer(Search &search, const Team &team)
{
  Mail mail;
  team.together([&] { mail = search.begin(); });
  mail = deliver(mail, team);
  team.together([&] { mail = search.answer(mail); });
  mail = deliver(mail, team);
  team.together([&] { search.finish(mail); });
}
} // namespace dealii_raycast::detail
