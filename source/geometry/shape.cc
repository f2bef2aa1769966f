#include "geometry/shape.h"

namespace dealii_raycast::detail
{
void Shape::make_net()
{
  net.reshape(net_size(dim, 1));
  for (unsigned int i = 0; i < net.c.size(); ++i)
    net.c[i] = corner(i);
  affine = false;
}

Vec3 Shape::load_relative(const Element &element, const Warp &warp)
{
  const Vec3 anchor = element.point(0);
  dim = element.dim();
  affine = element.is_affine();
  if (affine)
  {
    origin = {};
    edges = {element.point(1), dim > 1 ? element.point(2) : Vec3{},
             dim > 2 ? element.point(3) : Vec3{}};
  }
  else
  {
    net.reshape(net_size(dim, element.geometry_degree()));
    for (std::size_t i = 0; i < net.c.size(); ++i)
      net.c[i] = element.point(i) - anchor;
  }

  for (const WarpTerm &term : warp.terms)
  {
    const FieldNet field = element.field(term.slot);
    if (field.coefficients.empty() ||
        !std::all_of(field.coefficients.begin(), field.coefficients.end(),
                     [](double c) { return std::isfinite(c); }))
      continue;

    if (affine)
      make_net();
    displacement.size = net_size(dim, field.degree);
    displacement.c.assign(field.coefficients.begin(), field.coefficients.end());
    elevate(net, displacement.size);
    elevate(displacement, net.size);
    for (std::size_t i = 0; i < net.c.size(); ++i)
      net.c[i] += displacement.c[i] * term.direction;
  }
  if (warp.scale == Vec3{1, 1, 1})
    return anchor;
  for (Vec3 &vector : affine ? Span<Vec3>(edges) : Span<Vec3>(net.c))
    vector = times(warp.scale, vector);
  return times(warp.scale, anchor);
}

void Shape::load(const Element &element, const Warp &warp)
{
  origin = load_relative(element, warp);
  if (!affine)
    for (Vec3 &point : net.c)
      point += origin;
}

void Shape::load(const Element &element, const Warp &warp, const Projection &projection)
{
  origin = projection.to_camera(load_relative(element, warp));
  if (affine)
    for (Vec3 &edge : edges)
      edge = projection.rotate_to_camera(edge);
  else
    for (Vec3 &point : net.c)
      point = origin + projection.rotate_to_camera(point);
}

void Shape::halve(unsigned int d, unsigned int side)
{
  if (!affine)
  {
    detail::halve(net, d, side);
    return;
  }
  edges[d] = 0.5 * edges[d];
  if (side == 1)
    origin += edges[d];
}

Jet<Vec3> Shape::at(const Vec3 &x) const
{
  return affine ? Jet<Vec3>{origin + combine(edges, x), edges}
                : evaluate_jet(net.size, net.c.data(), x);
}

Vec3 Shape::corner(unsigned int index) const
{
  if (affine)
    return origin + combine(edges, {double(index & 1), double(index >> 1 & 1), double(index >> 2)});

  std::size_t at = 0;
  for (unsigned int d = 0; d < 3; ++d)
    if ((index >> d & 1) != 0)
      at += (net.size[d] - 1) * net.stride(d);
  return net.c[at];
}

Vec3 Shape::center() const
{
  if (affine)
    return origin + 0.5 * (edges[0] + edges[1] + edges[2]);

  Vec3 sum;
  for (const Vec3 &point : net.c)
    sum += point;
  return (1 / double(net.c.size())) * sum;
}

Box Shape::box() const
{
  if (affine)
  {
    const Vec3 middle = center();
    const Vec3 reach = 0.5 * (absolute(edges[0]) + absolute(edges[1]) + absolute(edges[2]));
    return {middle - reach, middle + reach};
  }

  Box result;
  for (const Vec3 &point : net.c)
    result.include(point);
  return result;
}

Interval Shape::distance(const Plane &plane) const
{
  if (affine)
  {
    const double middle = dot(center() - plane.point, plane.normal);
    const Vec3 steps = absolute(multiply(edges, plane.normal));
    const double reach = 0.5 * (steps.x + steps.y + steps.z);
    return {middle - reach, middle + reach};
  }

  Interval result;
  for (const Vec3 &point : net.c)
    result.include(dot(point - plane.point, plane.normal));
  return result;
}
} // namespace dealii_raycast::detail
