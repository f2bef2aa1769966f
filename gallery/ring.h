#pragma once

#include "discretization.h"

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <cmath>

namespace gallery
{
/// Hooke's law for steel, in MPa.
inline SymmetricTensor<2, 3> stress(const SymmetricTensor<2, 3> &strain)
{
  return 2 * 80e3 * strain + 115e3 * trace(strain) * unit_symmetric_tensor<3>();
}

class VonMises : public DataPostprocessorScalar<3>
{
public:
  VonMises() : DataPostprocessorScalar<3>("stress", update_gradients) {}

  void evaluate_vector_field(const DataPostprocessorInputs::Vector<3> &input,
                             std::vector<Vector<double>> &output) const override
  {
    for (std::size_t q = 0; q < output.size(); ++q)
    {
      Tensor<2, 3> gradient;
      for (unsigned int c = 0; c < 3; ++c)
        gradient[c] = input.solution_gradients[q][c];
      output[q](0) = std::sqrt(1.5) * deviator(stress(symmetrize(gradient))).norm();
    }
  }
};

/// Linear elasticity of an open ring around the y axis. It is clamped at one end, and a body force
/// along the axis pulls at the other.
inline void solve_ring(Discretization<3> &d)
{
  constexpr double angle = 1.9 * numbers::PI;
  GridGenerator::torus(d.mesh, 1, 0.25, 20, angle);
  d.mesh.refine_global(1);
  for (const auto &face : d.mesh.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(face->center()[0] > 0 && std::abs(face->center()[2]) < 1e-8 ? 1 : 0);
  d.set_up({{1, 0.0}});

  const Point<3> free_end(std::cos(angle), 0, std::sin(angle));
  const FEValuesExtractors::Vector displacement(0);
  std::vector<SymmetricTensor<2, 3>> strains(d.fe.n_dofs_per_cell());
  d.assemble(QGauss<3>(d.fe.degree + 1),
             [&](const FEValues<3> &values, unsigned int q, FullMatrix<double> &matrix,
                 Vector<double> &load)
             {
               const Point<3> &p = values.quadrature_point(q);
               const double force = p[2] < -0.15 && p.distance(free_end) < 0.4 ? 40 : 0;
               for (const unsigned int i : values.dof_indices())
                 strains[i] = values[displacement].symmetric_gradient(i, q);
               for (const unsigned int i : values.dof_indices())
               {
                 load(i) += force * values[displacement].value(i, q)[1] * values.JxW(q);
                 const SymmetricTensor<2, 3> weighted = stress(strains[i]) * values.JxW(q);
                 for (const unsigned int j : values.dof_indices())
                   matrix(i, j) += weighted * strains[j];
               }
             });
  SparseDirectUMFPACK inverse;
  inverse.initialize(d.matrix);
  inverse.vmult(d.solution, d.load);
  d.constraints.distribute(d.solution);
}
} // namespace gallery
