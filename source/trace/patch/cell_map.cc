#include "trace/patch/cell_map.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
void CellMap::set(const Shape &shape)
{
  dim = shape.dim;
  affine = shape.affine;
  if (!affine)
  {
    set_curved(shape);
    return;
  }
  distortion = {};
  center = shape.center();
  tangents = {0.5 * shape.edges[0], 0.5 * shape.edges[1], 0.5 * shape.edges[2]};
  const auto &[a, b, c] = shape.edges;
  diameter = std::sqrt(dot(a, a) + dot(b, b) + dot(c, c) +
                       2 * (std::abs(dot(a, b)) + std::abs(dot(a, c)) + std::abs(dot(b, c))));
  set_frame();
}

void CellMap::set_frame()
{
  if (dim == 2)
  {
    const Vec3 normal = cross(tangents[0], tangents[1]);
    tangents[2] = (0.5 * diameter / std::max(norm(normal), 1e-300)) * normal;
  }
  const Axes cofactors = {cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]),
                          cross(tangents[0], tangents[1])};
  const double volume = dot(tangents[0], cofactors[0]);
  const double largest =
      std::sqrt(std::max({dot(cofactors[0], cofactors[0]), dot(cofactors[1], cofactors[1]),
                          dot(cofactors[2], cofactors[2])}));
  const double per_largest = largest > 0 ? 1 / largest : 0;
  right_handed = volume >= 0;
  thickness = 2 * std::abs(volume) * per_largest;

  // What is left below this is roundoff in the corners.
  flat = !(thickness > 1e-14 * diameter);
  gain = flat ? 0 : largest / volume;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const Vec3 normal = per_largest * cofactors[d];
    normals[d] = {float(normal.x), float(normal.y), float(normal.z)};
    dual[d] = gain * normal;
  }
}

void CellMap::set_curved(const Shape &shape)
{
  const Vec3 anchor = shape.net.c[0];
  monomials.reshape(shape.net.size);
  Box box;
  for (std::size_t i = 0; i < monomials.c.size(); ++i)
    box.include(monomials.c[i] = shape.net.c[i] - anchor);
  to_monomials(monomials);
  center = anchor + std::exchange(monomials.c[0], {});
  diameter = norm(box.upper - box.lower);
  for (unsigned int d = 0; d < dim; ++d)
    tangents[d] = monomials.c[monomials.stride(d)];
  set_frame();
  if (flat)
    for (unsigned int d = 0; d < 3; ++d)
    {
      normals[d] = {};
      normals[d][d] = 1;
      dual[d][d] = 1 / std::max(diameter, 1e-300);
    }

  Vec3 bent;
  if (monomials.size[0] > 2)
    for_each_term(monomials,
                  [&bent](const Vec3 &c, unsigned int i, unsigned int j, unsigned int k) {
                    bent += std::max({i, j, k}) > 1 ? absolute(c) : Vec3();
                  });
  bending = norm(bent) / diameter;

  distortion = {};
  for (unsigned int d = 0; d < 3; ++d)
  {
    Net<double> &component = frame_monomials[d];
    component.reshape(monomials.size);
    for (std::size_t i = 0; i < component.c.size(); ++i)
      component.c[i] = dot(dual[d], monomials.c[i]);
    if (PatchPolynomial::takes_monomials(component.size))
      to_frame[d].assign(component, 0, 1);
    else
    {
      scratch.reshape(component.size);
      for (std::size_t i = 0; i < scratch.c.size(); ++i)
        scratch.c[i] = dot(dual[d], shape.net.c[i] - center);
      to_frame[d].assign(scratch, 0, 1);
    }
    if (dim == 2)
      continue;

    double &identity = component.c[component.stride(d)];
    identity -= 1;
    const TaylorBounds own = taylor_bounds(component, 1);
    identity += 1;
    frame_box[d] = 1 + own[0];
    for (unsigned int j = 0; j < own.size(); ++j)
      distortion[j] = std::max(distortion[j], own[j]);
  }
  typical_second = to_finite_float(typical_share * distortion[2]);
  typical_third = to_finite_float(typical_share * distortion[3]);
}

unsigned int CellMap::most_bent_direction() const
{
  std::array<double, 3> sizes{};
  for_each_term(monomials,
                [&](const Vec3 &c, unsigned int i, unsigned int j, unsigned int k)
                {
                  const std::array<unsigned int, 3> powers = {i, j, k};
                  for (unsigned int d = 0; d < 3; ++d)
                    sizes[d] += powers[d] > 1 ? powers[d] * norm(c) : 0;
                });
  return index_of_largest(sizes);
}
} // namespace dealii_raycast::detail
