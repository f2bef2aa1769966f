#include "input/elements/jump_search.h"

#include "base/finite.h"
#include "input/elements/cell_requests.h"

namespace dealii_raycast::detail
{
namespace
{
/// Two values that agree to this share of their size differ by rounding alone.
constexpr double rounding = 1e-12;

/// It is empty for a hole, and for a field that is not finite.
Interval bounds_of(const FieldNet &net)
{
  Interval bounds;
  if (all_finite(net.coefficients))
    for (const double coefficient : net.coefficients)
      bounds.include(coefficient);
  return bounds;
}

/// Whether two fields of one degree have the same coefficients on @p face of the first, and on the
/// opposite face of the second.
bool meet_exactly(const FieldNet &own, ReferenceFace face, const FieldNet &beyond)
{
  const std::size_t n = own.degree + 1, size = own.coefficients.size();
  if (size != beyond.coefficients.size())
    return false;
  const std::size_t stride = face.across() == 0 ? 1 : face.across() == 1 ? n : n * n;
  const std::size_t here = face.side() * own.degree * stride, there = own.degree * stride - here;
  for (std::size_t start = 0; start < size; start += n * stride)
    for (std::size_t i = start; i < start + stride; ++i)
      if (own.coefficients[i + here] != beyond.coefficients[i + there])
        return false;
  return true;
}

/// A field on a part of a face.
class Trace
{
public:
  /// @p point leads from the part's unit square to the field's cell.
  template <typename Point>
  void take(const FieldNet &field, unsigned int dim, const Point &point, unsigned int degree)
  {
    net = {};
    if (field.coefficients.empty())
      return;
    double *value = nodal.reset(degree);
    for (const double t : lobatto_nodes(degree))
      for (const double s : lobatto_nodes(degree))
        *value++ = value_at(field, dim, point(s, t));
    coefficients.resize(nodal.size());
    nodal.move_to_bernstein(coefficients.data());
    net = {degree, coefficients};
  }

  FieldNet net;

private:
  NodalPolynomial nodal{2, 1};
  std::vector<double> coefficients;
};

class JumpSearch
{
public:
  JumpSearch(unsigned int slot, const JumpsWanted &wanted, const ElementSet &nets,
             const MeshReader &mesh, JumpsByCell &jumps)
      : slot(slot), dim(mesh.dimension()), wanted(wanted), nets(nets), mesh(mesh), jumps(jumps)
  {
  }

  /// Settle the faces between owned cells, and ask for the fields of the others.
  Mail begin()
  {
    Mail questions;
    std::uint32_t cell = 0;
    const std::function<bool(const KnownCell &)> is_wanted = [&](const KnownCell &neighbor)
    { return !neighbor.is_owned || may_show(net_of(cell), net_of(neighbor.cell)); };
    const std::function<void(const FaceContact &)> visit = [&](const FaceContact &contact)
    {
      if (contact.neighbor.is_owned)
        return examine(cell, contact, net_of(contact.neighbor.cell));
      ask_about(contact.neighbor, questions);
      open_contacts[contact.neighbor.owner].emplace_back(cell, contact);
    };
    for (; cell < mesh.n_cells(); ++cell)
      if (mesh.selection().empty() || mesh.selection()[cell] != 0)
        mesh.for_contacts(cell, is_wanted, visit);
    return questions;
  }

  Mail answer(const Mail &questions) const
  {
    Mail answers;
    for (const auto &[rank, cells] : read_requests(questions, mesh))
      for (const std::uint32_t cell : cells)
        answers[rank].insert(answers[rank].end(), nets.numbers.data() + nets.offsets[cell],
                             nets.numbers.data() + nets.offsets[cell + 1]);
    return answers;
  }

  void finish(const Mail &answers)
  {
    for (const auto &[rank, contacts] : open_contacts)
    {
      const double *at = answers.at(rank).data();
      for (const auto &[cell, contact] : contacts)
      {
        const FieldNet beyond = read_net(at, dim);
        if (may_show(net_of(cell), beyond))
          examine(cell, contact, beyond);
        at += 1 + beyond.coefficients.size();
      }
    }
  }

private:
  FieldNet net_of(std::uint32_t cell) const
  {
    return read_net(&nets.numbers[nets.offsets[cell]], dim);
  }

  /// Whether a jump from one to the other can be part of a picture.
  bool may_show(const FieldNet &own, const FieldNet &beyond) const
  {
    if (beyond.coefficients.empty())
      return wanted.at_holes && !own.coefficients.empty();
    const Interval here = bounds_of(own), there = bounds_of(beyond);
    if (there.empty() || wanted.levels.empty())
      return false;

    // No clip removes a cell without values, and so it has a cut beside one that is removed.
    if (here.empty())
      return true;
    const auto level = wanted.levels.lower_bound(std::min(here.lower, there.lower));
    return level != wanted.levels.end() && *level <= std::max(here.upper, there.upper);
  }

  bool traces_agree() const
  {
    const Span<const double> own = inside.net.coefficients, beyond = outside.net.coefficients;
    const Interval bounds = bounds_of(inside.net);
    const double tolerance = rounding * std::max(-bounds.lower, bounds.upper);
    return std::equal(own.begin(), own.end(), beyond.begin(), beyond.end(),
                      [&](double a, double b) { return std::abs(a - b) <= tolerance; });
  }

  void examine(std::uint32_t cell, const FaceContact &contact, const FieldNet &beyond)
  {
    const FieldNet own = net_of(cell);
    const FacePart &part = contact.part;
    if (contact.is_aligned && meet_exactly(own, part.face, beyond))
      return;
    const unsigned int degree = std::max(own.degree, beyond.degree);
    inside.take(
        own, dim, [&](double s, double t) { return part.point(s, t); }, degree);
    outside.take(
        beyond, dim, [&](double s, double t) { return contact.point_in_neighbor(s, t); }, degree);
    if (may_show(inside.net, outside.net) && !traces_agree())
      Jump{slot, part, outside.net}.append_to(jumps[cell]);
  }

  unsigned int slot, dim;
  const JumpsWanted &wanted;
  const ElementSet &nets;
  const MeshReader &mesh;
  JumpsByCell &jumps;
  std::map<unsigned int, std::vector<std::pair<std::uint32_t, FaceContact>>> open_contacts;
  Trace inside, outside;
};
} // namespace

void add_jumps(unsigned int slot, const JumpsWanted &wanted, const ElementSet &nets,
               const MeshReader &mesh, const Team &team, JumpsByCell &jumps)
{
  JumpSearch search(slot, wanted, nets, mesh, jumps);
  ask_and_answer(search, team);
}
} // namespace dealii_raycast::detail
