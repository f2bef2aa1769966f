#include "input/elements/slot_sampler.h"

namespace dealii_raycast::detail
{
SlotSampler::SlotSampler(const InputReaders &input)
    : input(input), result(input.mesh->dimension(), 1)
{
  for (const std::unique_ptr<FieldReader> &vector : input.vectors)
    samplers.push_back(vector ? vector->make_sampler() : nullptr);
  for (const NamedField &field : input.slots)
    components.resize(std::max<std::size_t>(components.size(), field.n_combined), result);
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
  for (unsigned int k = 0; k < n; ++k)
    components[k].resample(degree);
  combine({components.data(), n});
  return Fidelity::interpolated;
}

void SlotSampler::combine(Span<const NodalPolynomial> parts)
{
  double *magnitude = result.reset(parts[0].degree());
  for (std::size_t i = 0, n = result.size(); i < n; ++i)
  {
    double sum = 0;
    for (const NodalPolynomial &part : parts)
      sum += part.values()[i] * part.values()[i];
    magnitude[i] = std::sqrt(sum);
    if (!std::isnormal(sum))
    {
      // The squares may have left the range of a double.
      magnitude[i] = 0;
      for (const NodalPolynomial &part : parts)
        magnitude[i] = std::hypot(magnitude[i], part.values()[i]);
    }
  }
}
} // namespace dealii_raycast::detail
