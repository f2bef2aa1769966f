#include "input/elements/slot_sampler.h"

#include "input/elements/cell_nodes.h"

namespace dealii_raycast::detail
{
SlotSampler::SlotSampler(const InputReaders &input)
    : input(input), result(input.mesh->dimension(), 1)
{
  for (const std::unique_ptr<FieldReader> &vector : input.vectors)
    samplers.push_back(vector ? vector->make_sampler() : nullptr);
  for (const NamedField &field : input.slots)
    components.resize(std::max<std::size_t>(components.size(), field.n_combined), result);
  at_nodes.resize(components.size());
}

Fidelity SlotSampler::sample_magnitude(std::uint32_t cell, const NamedField &field)
{
  unsigned int n = 0, degree = 0;
  for (unsigned int k = 0; k < field.n_combined; ++k)
  {
    const Fidelity fidelity = samplers[field.vector]->sample(cell, field.first + k, components[n]);
    if (fidelity == Fidelity::hole)
      continue;
    // The nodes of an interpolated component are the only places where it is known to be right.
    unsigned int wanted = components[n++].degree();
    if (fidelity == Fidelity::exact && wanted > 0)
      wanted = input.interpolation_degree > 0 ? input.interpolation_degree
                                              : std::min(wanted + 1, max_degree);
    degree = std::max(degree, wanted);
  }
  if (n == 0)
    return Fidelity::hole;
  const CellNodes &nodes = CellNodes::of(input.mesh->kind(cell), input.mesh->dimension(), degree);
  for (unsigned int k = 0; k < n; ++k)
    nodes.evaluate(components[k], at_nodes[k]);
  combine({at_nodes.data(), n});
  nodes.interpolate(magnitude.data(), 1, result);
  return Fidelity::interpolated;
}

void SlotSampler::combine(Span<const std::vector<double>> parts)
{
  magnitude.resize(parts[0].size());
  for (std::size_t i = 0; i < magnitude.size(); ++i)
  {
    double sum = 0;
    for (const std::vector<double> &part : parts)
      sum += part[i] * part[i];
    magnitude[i] = std::sqrt(sum);
    if (!std::isnormal(sum))
    {
      // The squares may have left the range of a double.
      magnitude[i] = 0;
      for (const std::vector<double> &part : parts)
        magnitude[i] = std::hypot(magnitude[i], part[i]);
    }
  }
}
} // namespace dealii_raycast::detail
