#include "view/user_optics_adapter.h"

#include "base/error.h"

#include <memory>

namespace dealii_raycast::detail
{
namespace
{
/// What the user's function sees. It is reused, so that batches do not allocate.
struct Scratch
{
  OpticalSamples samples;
  std::vector<Color> first, second;
};

template <typename Tensor>
void convert(const std::vector<Vec3> &from, std::vector<Tensor> &to)
{
  to.resize(from.size());
  std::transform(from.begin(), from.end(), to.begin(), to_point);
}

void convert(const SampleBatch &batch, OpticalSamples &samples)
{
  convert(batch.points, samples.points);
  convert(batch.directions, samples.directions);
  convert(batch.normals, samples.normals);
  samples.lengths = batch.lengths;
  samples.values = batch.values;
  samples.gradients.resize(batch.gradients.size());
  for (std::size_t field = 0; field < batch.gradients.size(); ++field)
    convert(batch.gradients[field], samples.gradients[field]);
  samples.cell_data.assign(batch.cell_data.begin(), batch.cell_data.end());
}

void evaluate(const OpticalFunction &function, const SampleBatch &batch, Span<Rgb> first,
              Span<Rgb> second)
{
  // A function that waits for tasks can bring this thread back here, so it takes the scratch away.
  thread_local std::unique_ptr<Scratch> spare;
  std::unique_ptr<Scratch> scratch = spare ? std::move(spare) : std::make_unique<Scratch>();

  const std::size_t n = batch.points.size();
  convert(batch, scratch->samples);
  scratch->first.assign(n, Color());
  scratch->second.assign(n, Color());
  function(scratch->samples, scratch->first, scratch->second);
  if (scratch->first.size() != n || scratch->second.size() != n)
    throw Error("A medium or a material changed the size of its results. They come with one entry "
                "for each sample: assign to these.");
  std::transform(scratch->first.begin(), scratch->first.end(), first.begin(), to_rgb);
  std::transform(scratch->second.begin(), scratch->second.end(), second.begin(), to_rgb);
  spare = std::move(scratch);
}
} // namespace

UserOptics adapt(const UserFunction &user, const FieldRequest &request)
{
  UserOptics optics;
  optics.form = user.form;
  for (const std::string &field : user.inputs.fields)
    optics.fields.push_back(request.field_slot(field));
  optics.needs_gradients = user.inputs.gradients;
  if (!user.inputs.cell_data.empty())
    optics.cell_data = request.cell_data_slot(user.inputs.cell_data);
  optics.evaluate =
      [&function = user.function](const SampleBatch &batch, Span<Rgb> first, Span<Rgb> second)
  { evaluate(function, batch, first, second); };
  return optics;
}
} // namespace dealii_raycast::detail
