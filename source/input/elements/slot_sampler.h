#pragma once

#include "input/elements/element_maker.h"

namespace dealii_raycast::detail
{
/// Evaluates the field of any slot on any cell, for one thread.
class SlotSampler
{
public:
  explicit SlotSampler(const InputReaders &input);

  /// Unless there is a hole, the field is then in polynomial().
  Fidelity sample(std::uint32_t cell, unsigned int slot)
  {
    const NamedField &field = input.slots[slot];
    if (field.n_combined > 0)
      return sample_magnitude(cell, field);
    return samplers[field.vector]->sample(cell, field.first, result);
  }

  NodalPolynomial &polynomial() { return result; }

private:
  Fidelity sample_magnitude(std::uint32_t cell, const NamedField &field);
  void combine(Span<const std::vector<double>> parts);

  const InputReaders &input;
  std::vector<std::unique_ptr<FieldSampler>> samplers;
  std::vector<NodalPolynomial> components;
  std::vector<std::vector<double>> at_nodes; ///< For each component.
  std::vector<double> magnitude;
  NodalPolynomial result;
};
} // namespace dealii_raycast::detail
