#include "input/elements/element_maker.h"

#include "base/finite.h"
#include "geometry/bounds.h"
#include "geometry/same_warp.h"
#include "input/elements/cell_shapes.h"
#include "input/elements/exposed_faces.h"
#include "input/elements/jump_search.h"
#include "input/elements/ordered_append.h"
#include "input/elements/slot_sampler.h"

#include <list>
#include <optional>

namespace dealii_raycast::detail
{
namespace
{
/// An interpolant is given a lower degree if that changes it by no more than this, relatively.
constexpr double degree_tolerance = 1e-13;

void write_number(double number, RunBuffer &buffer)
{
  double *at = buffer.room(1);
  *at = number;
  buffer.advance_to(at + 1);
}

void write_numbers(Span<const double> numbers, RunBuffer &buffer)
{
  buffer.advance_to(std::copy(numbers.begin(), numbers.end(), buffer.room(numbers.size())));
}

void write_hole(RunBuffer &buffer)
{
  write_number(-1, buffer);
}

class ElementMaker final : public InputCells
{
public:
  ElementMaker(InputReaders given, const Team &team, const Tasks &tasks)
      : input(std::move(given)), mesh(*input.mesh), selection(mesh.selection()), tasks(tasks),
        shapes(mesh, team, tasks), exposed(exposed_faces(mesh, team)),
        samplers([this] { return std::make_unique<SlotSampler>(input); }), slots(input.slots.size())
  {
    team.together([this] { non_finite.resize(mesh.n_cells()); });
  }

  ElementLayout layout() const override
  {
    return {mesh.dimension(), static_cast<unsigned int>(slots.size()),
            static_cast<unsigned int>(input.cell_data.size()), jumps.has_value()};
  }
  std::size_t n_cells() const override { return mesh.n_cells(); }
  HostForest forest() const override { return mesh.forest(); }

  const LargeVector<Box> &boxes(const Warp &warp) override;
  void release_boxes() override { kept_boxes.clear(); }
  ElementSet extract(Span<const std::uint32_t> cells) override;
  FieldRange range(unsigned int slot) override;
  std::vector<double> distinct_values(unsigned int slot, std::size_t most) override;
  ElementSet extract_shapes(Span<const std::uint32_t> cells, const Warp &warp) override;
  Element read(std::uint32_t cell, const std::vector<unsigned int> &wanted,
               RunBuffer &buffer) override;
  void keep_to(const std::vector<Scene> &scenes) override;
  void find_jumps(const std::map<unsigned int, JumpsWanted> &wanted, const Team &team) override;
  std::uint64_t n_non_finite_cells() override;

private:
  struct Slot
  {
    std::optional<FieldRange> range;
    bool scanned = false;
    bool is_traced = true;
    std::optional<ElementSet> nets; ///< For all cells, if a scan has kept them.
  };

  bool is_drawn(std::uint32_t cell) const { return selection.empty() || selection[cell] != 0; }
  const FieldReader &vector_of(unsigned int slot) const
  {
    return *input.vectors[input.slots[slot].vector];
  }

  void write_shape(std::uint32_t cell, RunBuffer &buffer) const;
  void write_net(std::uint32_t cell, Fidelity fidelity, NodalPolynomial &field, RunBuffer &buffer);
  void write_field(std::uint32_t cell, unsigned int slot, SlotSampler &sampler, RunBuffer &buffer);
  void write_cell_data(std::uint32_t cell, RunBuffer &buffer);
  void write_jumps(std::uint32_t cell, RunBuffer &buffer) const;
  void write_some(std::uint32_t cell, const std::vector<unsigned int> &wanted, SlotSampler &sampler,
                  RunBuffer &buffer);
  ElementLayout shape_layout() const { return {mesh.dimension(), layout().n_fields}; }
  void warped_boxes(const Chunk &chunk, const Warp &warp, LargeVector<Box> &result);
  FieldRange scan(unsigned int slot, const Chunk &chunk, RunBuffer *nets);
  FieldRange scan(unsigned int slot, bool keep_nets);

  InputReaders input;
  const MeshReader &mesh;
  const LargeVector<std::uint8_t> &selection;
  const Tasks &tasks;
  CellShapes shapes;
  LargeVector<std::uint8_t> exposed;
  Pool<SlotSampler> samplers;
  std::vector<Slot> slots;
  LargeVector<std::uint8_t> non_finite;
  std::list<std::pair<Warp, LargeVector<Box>>> kept_boxes;
  std::optional<JumpsByCell> jumps;
  std::mutex cell_data_mutex;
};

void ElementMaker::write_shape(std::uint32_t cell, RunBuffer &buffer) const
{
  constexpr std::size_t max_boundary_size = 1 + 6; // A mask, and an id for each face.
  double *at = buffer.room(shapes.max_size() + max_boundary_size);
  at = shapes.write(cell, at);
  buffer.advance_to(mesh.boundary(cell, exposed.empty() ? 0 : exposed[cell], at));
}

void ElementMaker::write_net(std::uint32_t cell, Fidelity fidelity, NodalPolynomial &field,
                             RunBuffer &buffer)
{
  if (fidelity == Fidelity::hole)
  {
    write_hole(buffer);
    return;
  }
  if (fidelity == Fidelity::interpolated)
  {
    if (!all_finite(std::as_const(field).values()))
      non_finite[cell] = 1;
    field.lower_degree(0, degree_tolerance);
  }
  double *at = buffer.room(1 + field.size());
  *at = field.degree();
  field.move_to_bernstein(at + 1);
  buffer.advance_to(at + 1 + field.size());
}

void ElementMaker::write_field(std::uint32_t cell, unsigned int slot, SlotSampler &sampler,
                               RunBuffer &buffer)
{
  if (const std::optional<ElementSet> &nets = slots[slot].nets)
    write_numbers(
        {&nets->numbers[nets->offsets[cell]], nets->offsets[cell + 1] - nets->offsets[cell]},
        buffer);
  else
    write_net(cell, sampler.sample(cell, slot), sampler.polynomial(), buffer);
}

void ElementMaker::write_cell_data(std::uint32_t cell, RunBuffer &buffer)
{
  for (const CellDataReader &read : input.cell_data)
  {
    const std::lock_guard lock(cell_data_mutex);
    const std::vector<double> numbers = read(cell);
    write_number(static_cast<double>(numbers.size()), buffer);
    write_numbers(numbers, buffer);
  }
}

void ElementMaker::write_jumps(std::uint32_t cell, RunBuffer &buffer) const
{
  if (!jumps)
    return;
  const auto found = jumps->find(cell);
  const auto numbers =
      found == jumps->end() ? Span<const double>() : Span<const double>(found->second);
  write_number(static_cast<double>(numbers.size()), buffer);
  write_numbers(numbers, buffer);
}

void ElementMaker::find_jumps(const std::map<unsigned int, JumpsWanted> &wanted, const Team &team)
{
  for (const auto &item : wanted)
  {
    const unsigned int slot = item.first;
    const NamedField &field = input.slots[slot];
    bool may_jump = false, may_have_holes = false;
    for (unsigned int k = 0; k < std::max(field.n_combined, 1U); ++k)
    {
      may_jump = may_jump || vector_of(slot).may_jump(field.first + k);
      may_have_holes = may_have_holes || vector_of(slot).may_have_holes(field.first + k);
    }
    if (!may_have_holes && (!may_jump || item.second.levels.empty()))
      continue;

    std::optional<ElementSet> &nets = slots[slot].nets;
    team.together(
        [&]
        {
          if (!nets)
            scan(slot, true);
        });
    add_jumps(slot, item.second, nets.value(), mesh, team, jumps ? *jumps : jumps.emplace());
  }
}

ElementSet ElementMaker::extract(Span<const std::uint32_t> cells)
{
  const auto write = [&](const Chunk &chunk, RunBuffer &buffer)
  {
    std::unique_ptr<SlotSampler> sampler = samplers.take();
    for (std::size_t i = chunk.begin; i < chunk.end; ++i)
    {
      write_shape(cells[i], buffer);
      for (unsigned int slot = 0; slot < slots.size(); ++slot)
        if (slots[slot].is_traced)
          write_field(cells[i], slot, *sampler, buffer);
        else
          write_hole(buffer);
      write_cell_data(cells[i], buffer);
      write_jumps(cells[i], buffer);
      buffer.close_run();
    }
    samplers.give_back(std::move(sampler));
  };
  ElementSet set;
  set.layout = layout();
  append_in_order(tasks, cells.size(), set, write);
  return set;
}

void ElementMaker::write_some(std::uint32_t cell, const std::vector<unsigned int> &wanted,
                              SlotSampler &sampler, RunBuffer &buffer)
{
  write_shape(cell, buffer);
  for (unsigned int slot = 0; slot < slots.size(); ++slot)
    if (std::find(wanted.begin(), wanted.end(), slot) != wanted.end())
      write_field(cell, slot, sampler, buffer);
    else
      write_hole(buffer);
}

ElementSet ElementMaker::extract_shapes(Span<const std::uint32_t> cells, const Warp &warp)
{
  const std::vector<unsigned int> wanted = warp.slots();
  std::unique_ptr<SlotSampler> sampler = samplers.take();
  RunBuffer buffer;
  for (const std::uint32_t cell : cells)
  {
    write_some(cell, wanted, *sampler, buffer);
    buffer.close_run();
  }
  samplers.give_back(std::move(sampler));
  ElementSet set;
  set.layout = shape_layout();
  if (!cells.empty())
    buffer.append_to(set, cells.size());
  return set;
}

Element ElementMaker::read(std::uint32_t cell, const std::vector<unsigned int> &wanted,
                           RunBuffer &buffer)
{
  std::unique_ptr<SlotSampler> sampler = samplers.take();
  buffer.clear();
  write_some(cell, wanted, *sampler, buffer);
  samplers.give_back(std::move(sampler));
  return {shape_layout(), buffer.data()};
}

void ElementMaker::keep_to(const std::vector<Scene> &scenes)
{
  const std::set<unsigned int> traced = fields_read(scenes);
  for (unsigned int slot = 0; slot < slots.size(); ++slot)
    slots[slot].is_traced = traced.count(slot) > 0;
}

void ElementMaker::warped_boxes(const Chunk &chunk, const Warp &warp, LargeVector<Box> &result)
{
  const std::vector<unsigned int> wanted = warp.slots();
  std::unique_ptr<SlotSampler> sampler = samplers.take();
  RunBuffer buffer;
  for (std::size_t cell = chunk.begin; cell < chunk.end; ++cell)
  {
    if (!is_drawn(cell))
      continue;
    buffer.clear();
    write_some(cell, wanted, *sampler, buffer);
    result[cell] = bounding_box(Element(shape_layout(), buffer.data()), warp);
  }
  samplers.give_back(std::move(sampler));
}

const LargeVector<Box> &ElementMaker::boxes(const Warp &warp)
{
  for (const auto &[its_warp, kept] : kept_boxes)
    if (same_warp(its_warp, warp))
      return kept;

  LargeVector<Box> result;
  result.resize(n_cells());
  const auto job = [&](const Chunk &chunk)
  {
    if (!same_warp(warp, {}))
      warped_boxes(chunk, warp, result);
    else
      for (std::size_t cell = chunk.begin; cell < chunk.end; ++cell)
        if (is_drawn(cell))
          result[cell] = shapes.box(cell);
  };
  for_chunks(tasks, n_cells(), most_light_items, job);
  return kept_boxes.emplace_back(warp, std::move(result)).second;
}

FieldRange ElementMaker::scan(unsigned int slot, const Chunk &chunk, RunBuffer *nets)
{
  FieldRange found;
  std::unique_ptr<SlotSampler> sampler = samplers.take();
  for (std::size_t cell = chunk.begin; cell < chunk.end; ++cell)
  {
    const Fidelity fidelity = is_drawn(cell) ? sampler->sample(cell, slot) : Fidelity::hole;
    if (fidelity != Fidelity::hole)
      for (const double value : sampler->polynomial().values())
      {
        found.include(value);
        if (!std::isfinite(value))
          non_finite[cell] = 1;
      }
    if (nets != nullptr)
    {
      write_net(cell, fidelity, sampler->polynomial(), *nets);
      nets->close_run();
    }
  }
  samplers.give_back(std::move(sampler));
  return found;
}

/// Evaluate a field on all cells that are drawn, and mark those where it is not finite.
FieldRange ElementMaker::scan(unsigned int slot, bool keep_nets)
{
  FieldRange total;
  std::mutex mutex;
  const auto job = [&](const Chunk &chunk, RunBuffer *nets)
  {
    const FieldRange found = scan(slot, chunk, nets);
    const std::lock_guard lock(mutex);
    total.include(found);
  };
  if (keep_nets)
  {
    ElementSet nets;
    append_in_order(tasks, n_cells(), nets,
                    [&](const Chunk &chunk, RunBuffer &buffer) { job(chunk, &buffer); });
    slots[slot].nets = std::move(nets);
  }
  else
    for_chunks(tasks, n_cells(), most_light_items,
               [&](const Chunk &chunk) { job(chunk, nullptr); });
  slots[slot].scanned = true;
  return slots[slot].range.emplace(total);
}

FieldRange ElementMaker::range(unsigned int slot)
{
  std::optional<FieldRange> &kept = slots[slot].range;
  if (kept)
    return *kept;
  const LocalValues *const entries = selection.empty() ? vector_of(slot).nodal_values() : nullptr;
  if (entries == nullptr)
    return scan(slot, vector_of(slot).is_costly());

  FieldRange found;
  const Span<const double> values = entries->owned_values();
  for (std::size_t i = input.slots[slot].first; i < values.size(); i += entries->n_parts())
    found.include(values[i]);
  return kept.emplace(found);
}

std::vector<double> ElementMaker::distinct_values(unsigned int slot, std::size_t most)
{
  std::set<double> values;
  std::unique_ptr<SlotSampler> sampler = samplers.take();
  for (std::size_t cell = 0; cell < n_cells() && values.size() <= most; ++cell)
    if (is_drawn(cell) && sampler->sample(cell, slot) != Fidelity::hole)
      for (const double value : sampler->polynomial().values())
        if (std::isfinite(value))
          values.insert(value + 0.0); // Makes both zeros one.
  samplers.give_back(std::move(sampler));
  return {values.begin(), values.end()};
}

std::uint64_t ElementMaker::n_non_finite_cells()
{
  for (unsigned int slot = 0; slot < slots.size(); ++slot)
    if (!slots[slot].scanned && !vector_of(slot).all_finite())
      scan(slot, false);
  return std::count(non_finite.begin(), non_finite.end(), 1);
}
} // namespace

std::unique_ptr<InputCells> make_input_cells(InputReaders input, const Team &team,
                                             const Tasks &tasks)
{
  return std::make_unique<ElementMaker>(std::move(input), team, tasks);
}
} // namespace dealii_raycast::detail
