#include "solution.h"

#include "support/discretization.h"

#include <deal.II/numerics/data_out.h>

namespace dealii_raycast::testing
{
namespace
{
template <int dim, int spacedim>
class SolutionIn : public Solution
{
public:
  SolutionIn(const Problem &problem, MPI_Comm communicator) : data(problem, communicator) {}

  std::vector<reference::Picture> render(const std::vector<reference::Scene> &scenes,
                                         const PipelineSettings &pipeline,
                                         const std::string &ppm_file) const override
  {
    RaycastOut<dim, spacedim> raycast_out;
    if (dealii::DataOut<dim, spacedim> data_out; data.problem.through_data_out)
    {
      data.build_patches(data_out);
      raycast_out.attach_data_out(data_out);
    }
    else
      data.attach_to(raycast_out);
    for (const reference::Scene &scene : scenes)
      raycast_out.add_view(to_view(scene));
    raycast_out.set_pipeline(pipeline);
    raycast_out.render(*data.mapping);
    if (!ppm_file.empty())
      raycast_out.write_ppm(ppm_file);

    std::vector<reference::Picture> pictures(scenes.size());
    for (unsigned int view = 0; view < scenes.size(); ++view)
      pictures[view] = to_picture(raycast_out.get_image(view));
    return pictures;
  }

  std::vector<reference::Cell> gather_cells() const override { return data.gather_cells(); }

private:
  Discretization<dim, spacedim> data;
};
} // namespace

std::unique_ptr<Solution> Solution::make(const Problem &problem, MPI_Comm communicator)
{
  if (problem.dim == 3)
    return std::make_unique<SolutionIn<3, 3>>(problem, communicator);
  if (problem.spacedim == 3)
    return std::make_unique<SolutionIn<2, 3>>(problem, communicator);
  return std::make_unique<SolutionIn<2, 2>>(problem, communicator);
}
} // namespace dealii_raycast::testing
