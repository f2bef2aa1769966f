#include "test_mesh.h"

#include "geometry/net.h"

namespace dealii_raycast::detail::testing
{
namespace
{
/// Turn values at equally spaced points into Bernstein coefficients, by Gaussian elimination.
void interpolate_line(double *c, std::size_t stride, unsigned int degree)
{
  const unsigned int n = degree + 1;
  std::vector<std::vector<long double>> rows(n, std::vector<long double>(n + 1));
  for (unsigned int i = 0; i < n; ++i)
  {
    const long double x = static_cast<long double>(i) / degree;
    long double binomial = 1;
    for (unsigned int j = 0; j < n; binomial = binomial * (degree - j) / (j + 1), ++j)
      rows[i][j] = binomial * std::pow(x, j) * std::pow(1 - x, degree - j);
    rows[i][n] = c[i * stride];
  }
  for (unsigned int pivot = 0; pivot < n; ++pivot)
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = n + 1; j-- > pivot && i != pivot;)
        rows[i][j] -= rows[i][pivot] / rows[pivot][pivot] * rows[pivot][j];
  for (unsigned int i = 0; i < n; ++i)
    c[i * stride] = double(rows[i][n] / rows[i][i]);
}

Net<double> interpolate(const Field &f, unsigned int dim, unsigned int degree)
{
  Net<double> net;
  net.reshape(net_size(dim, degree));
  std::size_t at = 0;
  for_each_term(net,
                [&](double, unsigned int i, unsigned int j, unsigned int k) {
                  net.c[at++] = f((1.0 / degree) * Vec3{double(i), double(j), double(k)});
                });
  for (unsigned int d = 0; d < dim; ++d)
    for (std::size_t i = 0; i < net.c.size(); ++i)
      if (i / net.stride(d) % net.size[d] == 0)
        interpolate_line(&net.c[i], net.stride(d), degree);
  return net;
}

void append_geometry(const TestMesh &mesh, const Map &cell, LargeVector<double> &numbers)
{
  numbers.push_back(mesh.geometry_degree);
  if (mesh.geometry_degree == 0)
  {
    const Vec3 origin = cell({});
    numbers.insert(numbers.end(), {origin.x, origin.y, origin.z});
    for (unsigned int d = 0; d < mesh.dim; ++d)
    {
      Vec3 corner;
      corner[d] = 1;
      const Vec3 edge = cell(corner) - origin;
      numbers.insert(numbers.end(), {edge.x, edge.y, edge.z});
    }
    return;
  }

  std::array<Net<double>, 3> nets;
  for (unsigned int d = 0; d < 3; ++d)
    nets[d] =
        interpolate([&](const Vec3 &x) { return cell(x)[d]; }, mesh.dim, mesh.geometry_degree);
  for (std::size_t i = 0; i < nets[0].c.size(); ++i)
    numbers.insert(numbers.end(), {nets[0].c[i], nets[1].c[i], nets[2].c[i]});
}
} // namespace

ElementSet TestMesh::elements() const
{
  ElementSet set;
  set.layout = {dim, static_cast<unsigned int>(fields.size()), 0};
  for (unsigned int c = 0; c < n_coefficients(dim, n - 1); ++c)
  {
    const std::array<unsigned int, 3> index = {c % n, c / n % n, c / n / n};
    const Map cell = [&](const Vec3 &x)
    {
      Vec3 point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = 2 * (index[d] + x[d]) / n - 1;
      return map(point);
    };
    append_geometry(*this, cell, set.numbers);

    const std::size_t mask = set.numbers.size();
    set.numbers.push_back(0);
    for (unsigned int face = 0; face < 2 * dim; ++face)
      if (index[face / 2] == face % 2 * (n - 1))
      {
        set.numbers[mask] += 1U << face;
        set.numbers.push_back(face);
      }

    for (const Field &field : fields)
    {
      const Net<double> net =
          interpolate([&](const Vec3 &x) { return field(cell(x)); }, dim, field_degree);
      set.numbers.push_back(field_degree);
      set.numbers.insert(set.numbers.end(), net.c.begin(), net.c.end());
    }
    set.close_element();
  }
  return set;
}

Map bent_cube(double amount)
{
  return [amount](const Vec3 &p)
  {
    return p + amount * Vec3{(1 - p.x * p.x) * (p.y + 0.5 * p.z * p.z),
                             (1 - p.y * p.y) * (p.z * p.x - 0.4),
                             (1 - p.z * p.z) * (p.x * p.x - p.y * p.y)};
  };
}

Map kinked_cube(double amount)
{
  return [amount](const Vec3 &p)
  {
    const double hat = (1 - std::abs(p.x)) * (1 - std::abs(p.y)) * (1 - std::abs(p.z));
    return p + amount * hat * Vec3{1, -0.7, 0.5};
  };
}

Projection look_at(const Vec3 &eye, const Vec3 &target, const Vec3 &up, unsigned int size,
                   double height, bool perspective)
{
  Projection projection;
  projection.eye = eye;
  projection.forward = normalized(target - eye);
  projection.right = normalized(cross(projection.forward, up));
  projection.up = cross(projection.right, projection.forward);
  projection.perspective = perspective;
  projection.pixel_size = height / size;
  projection.width = projection.height = size;
  return projection;
}

std::vector<RayResult> render(const ElementSet &elements, const Scene &scene, std::size_t n_parts)
{
  const Tracer tracer(scene);
  FragmentRun all;
  for (std::size_t part = 0; part < n_parts; ++part)
    for (const FragmentRun &run : tracer
                                      .trace(elements, elements.size() * part / n_parts,
                                             elements.size() * (part + 1) / n_parts, Tasks())
                                      .runs)
      all.insert(all.end(), run.begin(), run.end());
  std::sort(all.begin(), all.end());

  const Rect rays = scene.projection.all_rays();
  std::vector<RayResult> results;
  for (int row = 0; row < rays.y1; ++row)
    for (int column = 0; column < rays.x1; ++column)
    {
      Fragment probe;
      probe.ray = ray_key(column, row, scene.projection.samples);
      const auto [first, last] =
          std::equal_range(all.begin(), all.end(), probe,
                           [](const auto &a, const auto &b) { return a.ray < b.ray; });
      results.push_back(first == last ? RayResult()
                                      : composite_ray({&*first, std::size_t(last - first)}));
    }
  return results;
}

Interval through_cube(const Projection &projection, unsigned int column, unsigned int row)
{
  const Vec3 origin = projection.origin(column, row), direction = projection.direction(column, row);
  Interval depths{projection.near, projection.far};
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double a = (-1 - origin[d]) / direction[d], b = (1 - origin[d]) / direction[d];
    depths = {std::max(depths.lower, std::min(a, b)), std::min(depths.upper, std::max(a, b))};
  }
  return depths;
}

Segment integrate_slowly(const Projection &projection, unsigned int column, unsigned int row,
                         const Interval &depths,
                         const std::function<ColorTable::Knot(const Vec3 &)> &medium,
                         unsigned int n_steps)
{
  const Vec3 origin = projection.origin(column, row), direction = projection.direction(column, row);
  const double step = depths.width() / n_steps, length = step * norm(direction);
  Segment total;
  for (unsigned int i = 0; i < n_steps && !depths.empty(); ++i)
  {
    const ColorTable::Knot here = medium(origin + (depths.lower + (i + 0.5) * step) * direction);
    if (here.extinction == 0)
      continue;
    const double a = std::exp(-here.extinction * length);
    total = aggregate(
        total,
        {{a, a, a}, {(1 - a) * here.color[0], (1 - a) * here.color[1], (1 - a) * here.color[2]}});
  }
  return total;
}

double distance(const Segment &a, const Segment &b)
{
  double worst = 0;
  for (unsigned int c = 0; c < 3; ++c)
    for (const double background : {0, 1})
    {
      const double difference = std::abs((a.a[c] - b.a[c]) * background + a.b[c] - b.b[c]);
      worst = std::isnan(difference) ? infinity : std::max(worst, difference);
    }
  return worst;
}
} // namespace dealii_raycast::detail::testing
