#include "trace/intersect/face_pieces.h"

#include "base/bits.h"
#include "geometry/footprint.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr double roundoff = PatchRays::roundoff;

/// Each level halves one direction, so this leaves a thousandth of the face's width.
constexpr unsigned int max_level = 20;

/// A piece on a fold is halved until fewer rays than this are expected to need double precision.
/// One such ray costs about as much as three pieces.
constexpr double few_rays = 0.7;

/// The most that a piece's Jacobian may differ from that at its centre, relative to it.
constexpr double most_nonlinearity = 0.5;

RayFunction to_function(const Vec3 &v)
{
  return {float(v.z), float(v.x), float(v.y)};
}

/// Bounds the terms of a function i x + j y + z over a footprint.
double magnitude(const Vec3 &v, const PatchRays &rays)
{
  return std::abs(v.x) * rays.most_columns + std::abs(v.y) * rays.most_rows + std::abs(v.z);
}

/// Substitute (x + sign) / 2 for the coordinate @p d of a net of monomials.
void halve_monomials(Net<Vec3> &net, unsigned int d, double sign)
{
  for_each_line(net, d,
                [sign, n = net.size[d]](Vec3 *c, std::size_t stride)
                {
                  double scale = 1;
                  for (unsigned int i = 1; i < n; ++i)
                    c[i * stride] = (scale *= 0.5) * c[i * stride];
                  for (unsigned int order = 1; order < n; ++order)
                    for (unsigned int i = n - 1; i >= order; --i)
                      c[(i - 1) * stride] += sign * c[i * stride];
                });
}
} // namespace

/// How a part of a face lies in the image.
struct FacePieces::Outline
{
  double column = 0, row = 0; ///< Of the ray through its centre, from the reference ray.
  double weight = 0;          ///< At the centre.
  double least_weight = 0;    ///< In size. It is not positive if the part reaches the eye's plane.
  Rect rays;
};

void FacePieces::set(const CellMap &map, unsigned int faces, const PatchRays &new_rays,
                     const Rect &new_wanted, const ViewPlan &plan)
{
  rays = &new_rays;
  wanted = new_wanted;
  radius = 0.5 * map.diameter;
  covered = {};
  bilinear.clear();
  curved.clear();
  terms.clear();
  parts.resize(max_level + 1);
  project(map, plan);
  for_each_bit(faces,
               [&](unsigned int index)
               {
                 const ReferenceFace face{index};
                 restrict_to(face, parts[0]);
                 if (n == 2)
                   add_bilinear(face);
                 else
                   add_curved({face, {0, 0}, {1, 1}, 0});
               });
}

void FacePieces::project(const CellMap &map, const ViewPlan &plan)
{
  const bool perspective = plan.scene.projection.perspective;
  weight_per_depth = perspective ? 1 / (std::abs(rays->base) + double(rays->reach)) : 0;
  weight = perspective ? rays->base * weight_per_depth : 1;
  const double per_ray = (perspective ? weight_per_depth : 1) / plan.spacing;
  const Vec3 &direction = rays->reference.direction;
  const auto shear = [&](const Vec3 &v) -> Vec3 {
    return {per_ray * (v.x - direction.x * v.z), -per_ray * (v.y - direction.y * v.z), v.z};
  };

  if (map.affine)
  {
    seen.reshape(net_size(map.dim, 1));
    std::fill(seen.c.begin(), seen.c.end(), Vec3());
    for (unsigned int d = 0; d < map.dim; ++d)
      seen.c[1U << d] = shear(map.tangents[d]);
  }
  else
  {
    seen.reshape(map.monomials.size);
    std::transform(map.monomials.c.begin(), map.monomials.c.end(), seen.c.begin(), shear);
  }
  seen.c[0] = shear(map.center - rays->reference.at(rays->base));
  n = seen.size[0];
}

void FacePieces::restrict_to(ReferenceFace face, Net<Vec3> &net) const
{
  const std::size_t across = seen.stride(face.across()), first = seen.stride(face.first()),
                    second = seen.stride(face.second());
  const double end = face.side() == 0 ? -1 : 1;
  const unsigned int last = seen.size[face.across()] - 1;
  net.reshape({n, n, 1});
  Vec3 *term = net.c.data();
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < n; ++i)
    {
      const Vec3 *line = &seen.c[i * first + j * second];
      Vec3 sum = line[last * across];
      for (unsigned int k = last; k-- > 0;)
        sum = end * sum + line[k * across];
      *term++ = sum;
    }
}

Rect FacePieces::rays_within(const Interval &columns, const Interval &rows) const
{
  // The first integer above x, which lies from `lower` to `upper`.
  const auto above = [](double x, int lower, int upper)
  { return int(std::clamp<double>(x + 1, lower, upper)); };
  const Rect &all = rays->footprint;
  return {above(rays->column + columns.lower - tracing_margin, all.x0, all.x1),
          above(rays->row + rows.lower - tracing_margin, all.y0, all.y1),
          above(rays->column + columns.upper + tracing_margin, all.x0, all.x1),
          above(rays->row + rows.upper + tracing_margin, all.y0, all.y1)};
}

/// Returns whether any wanted ray is among these.
bool FacePieces::take(const Rect &piece_rays)
{
  const Rect rect = intersection(piece_rays, wanted);
  covered = hull(covered, rect);
  return !rect.empty();
}

void FacePieces::add_bilinear(ReferenceFace face)
{
  const std::vector<Vec3> &c = parts[0].c;
  std::array<Vec3, 4> v;
  for (unsigned int i = 0; i < 4; ++i)
    v[i] = {c[i].x, c[i].y, weight_per_depth * c[i].z + (i == 0 ? weight : 0)};

  Rect rect = rays->footprint;
  if (v[0].z > 1.001 * (std::abs(v[1].z) + std::abs(v[2].z) + std::abs(v[3].z)))
  {
    Interval columns, rows;
    for (const double s : {-1, 1})
      for (const double t : {-1, 1})
      {
        const Vec3 corner = v[0] + s * v[1] + t * (v[2] + s * v[3]);
        const double per_weight = 1 / corner.z;
        columns.include(corner.x * per_weight);
        rows.include(corner.y * per_weight);
      }
    rect = rays_within(columns, rows);
  }
  if (!take(rect))
    return;

  const Vec3 s0 = cross(v[0], v[2]), s2 = cross(v[1], v[3]), t0 = cross(v[0], v[1]),
             t2 = cross(v[2], v[3]), twist = cross(v[0], v[3]), area = cross(v[1], v[2]);
  const double linear = magnitude(twist, *rays) + magnitude(area, *rays);
  const double s_size = magnitude(s0, *rays) + linear + magnitude(s2, *rays);
  const double t_size = magnitude(t0, *rays) + linear + magnitude(t2, *rays);
  if (!(s_size > 0 && t_size > 0))
    return; // The face has collapsed to a line.

  // The scale keeps the discriminant within the range of a float.
  const double scale = 1 / s_size;
  const double s_noise = roundoff, t_noise = roundoff * (1 + scale * t_size);
  const double per_s = std::abs(c[1].z) + std::abs(c[3].z),
               per_t = std::abs(c[2].z) + std::abs(c[3].z);

  // The Jacobian is area + s2 s - t2 t. An error of a thousandth is worth a closer look at each
  // ray.
  const double least = scale * (2 * std::abs(area.z) - magnitude(area, *rays) -
                                magnitude(s2, *rays) - magnitude(t2, *rays));
  const bool regular = t_noise < 1e-3 * least &&
                       s_noise * per_s + t_noise * per_t < 0.25 * rays->most_depth_error * least;
  bilinear.push_back({to_function(scale * s0),
                      to_function(scale * s2),
                      to_function(scale * t0),
                      to_function(scale * t2),
                      to_function(scale * twist),
                      to_function(scale * area),
                      {float(c[0].z), float(c[1].z), float(c[2].z), float(c[3].z)},
                      float(s_noise),
                      float(t_noise),
                      float(per_s),
                      float(per_t),
                      regular ? float(std::copysign(1 / least, area.z)) : 0,
                      face,
                      rect});
}

/// Whether a net lies to one side of the planes through all columns, or all rows, of the footprint.
bool FacePieces::misses_footprint(const Net<Vec3> &net) const
{
  const auto side_of = [&](unsigned int d, double place)
  {
    const auto term = [&](const Vec3 &c) { return c[d] - place * weight_per_depth * c.z; };
    const double middle = term(net.c[0]) - place * weight;
    double reach = 0;
    for (std::size_t i = 1; i < net.c.size(); ++i)
      reach += std::abs(term(net.c[i]));
    return middle > reach ? 1 : middle < -reach ? -1 : 0;
  };
  return side_of(0, -rays->most_columns) * side_of(0, rays->most_columns) > 0 ||
         side_of(1, -rays->most_rows) * side_of(1, rays->most_rows) > 0;
}

/// Also sets `centered`.
FacePieces::Outline FacePieces::outline_of(const Net<Vec3> &net)
{
  Outline outline;
  outline.weight = weight + weight_per_depth * net.c[0].z;
  const double per_weight = outline.weight != 0 ? 1 / outline.weight : 0;
  outline.column = net.c[0].x * per_weight;
  outline.row = net.c[0].y * per_weight;

  const double x_shear = outline.column * weight_per_depth,
               y_shear = outline.row * weight_per_depth;
  centered.reshape(net.size);
  centered.c[0] = {};
  Vec3 reach;
  for (std::size_t i = 1; i < net.c.size(); ++i)
  {
    const Vec3 &c = net.c[i];
    reach += absolute(centered.c[i] = {c.x - x_shear * c.z, c.y - y_shear * c.z, c.z});
  }

  outline.least_weight = std::abs(outline.weight) - weight_per_depth * reach.z;
  if (outline.least_weight > 0)
  {
    reach = (1 / outline.least_weight) * reach;
    outline.rays = rays_within({outline.column - reach.x, outline.column + reach.x},
                               {outline.row - reach.y, outline.row + reach.y});
  }
  else if (!misses_footprint(net))
    outline.rays = rays->footprint;
  return outline;
}

void FacePieces::add_curved(const Part &part)
{
  const Outline outline = outline_of(parts[part.level]);
  if (!intersection(outline.rays, wanted).empty() && !add_if_nearly_affine(part, outline))
    halve_or_give_up(part, outline);
}

bool FacePieces::add_if_nearly_affine(const Part &part, const Outline &outline)
{
  const Vec3 along_s = centered.c[1], along_t = centered.c[n];
  const double jacobian = along_s.x * along_t.y - along_s.y * along_t.x;
  if (jacobian == 0 || !(outline.least_weight > 0))
    return false;

  // In the coordinates of the tangents at the centre, bound the terms that are not linear, and
  // their first and second derivatives. The last component is for all terms of the depth.
  const double per_jacobian = 1 / jacobian;
  const std::array<Vec3, 2> dual = {per_jacobian * Vec3{along_t.y, -along_t.x, 0},
                                    per_jacobian * Vec3{-along_s.y, along_s.x, 0}};
  const std::size_t first_term = terms.size(), size = centered.c.size();
  terms.resize(first_term + 3 * size);
  float *term = &terms[first_term];
  Vec3 bulge, by_s, by_t, second;
  for_each_term(centered,
                [&](const Vec3 &c, unsigned int i, unsigned int j, unsigned int)
                {
                  const Vec3 own = {dual[0].x * c.x + dual[0].y * c.y,
                                    dual[1].x * c.x + dual[1].y * c.y, c.z};
                  term[0] = float(own.x);
                  term[size] = float(own.y);
                  term[2 * size] = float(own.z);
                  ++term;
                  const double degree = i + j;
                  const Vec3 part_size = degree > 1 ? absolute(own) : Vec3{0, 0, std::abs(c.z)};
                  bulge += part_size;
                  by_s += i * part_size;
                  by_t += j * part_size;
                  second += 0.5 * degree * (degree - 1) * part_size;
                });

  // Perspective adds the depth, times the guess, to both equations.
  const double perspective = weight_per_depth / outline.weight;
  const Vec3 reach =
      (std::abs(outline.weight) / outline.least_weight) * Vec3{1 + bulge.x, 1 + bulge.y, 0};
  for (Vec3 *bound : {&by_s, &by_t, &second})
    *bound += std::abs(perspective) * bound->z * reach;

  // The spectral radius of the bounds on the first derivatives must be small.
  const double room_s = most_nonlinearity - by_s.x, room_t = most_nonlinearity - by_t.y;
  if (!(room_s > 0 && room_t > 0 && by_t.x * by_s.y < room_s * room_t))
  {
    terms.resize(first_term);
    return false;
  }

  CurvedPiece &piece = curved.emplace_back();
  Vec3 noise;
  for (unsigned int d = 0; d < 2; ++d)
  {
    Vec3 guess = outline.weight * dual[d];
    guess.z = -(guess.x * outline.column + guess.y * outline.row);
    piece.guess[d] = to_function(guess);
    noise[d] = roundoff * (magnitude(guess, *rays) + 2 * reach[d]);
    piece.reach[d] = float(reach[d] + noise[d]);
    piece.middle[d] = float(part.middle[d]);
    piece.half[d] = float(part.half[d]);
  }
  noise = {noise.x + 2 * by_t.x * noise.y, noise.y + 2 * by_s.y * noise.x, roundoff * rays->reach};

  // A step of Newton's method leaves the second derivatives times its square. Steps that are
  // shorter than the noise cannot be had.
  const double curvature = std::max({2 * second.x * part.half[0], 2 * second.y * part.half[1],
                                     second.z / radius, 100.0 * rays->accuracy});
  const double last_step =
      std::max(std::sqrt(rays->accuracy / curvature), 4 * std::max(noise.x, noise.y));
  const Vec3 error = noise + last_step * last_step * Vec3{2 * second.x, 2 * second.y, second.z};
  piece.last_step = float(last_step);
  piece.error = {float(error.x), float(error.y)};
  piece.depth_error = float(error.z + error.x * by_s.z + error.y * by_t.z);
  piece.solvable = piece.depth_error <= rays->most_depth_error && last_step < 0.2;

  // Rows count downwards, which turns the sign of the Jacobian.
  piece.ascending = jacobian < 0;
  piece.first_term = first_term;
  piece.perspective = float(perspective);
  piece.center_depth = float(parts[part.level].c[0].z);
  piece.face = part.face;
  piece.rays = outline.rays;
  take(piece.rays);
  return true;
}

void FacePieces::halve_or_give_up(const Part &part, const Outline &outline)
{
  // Measure the part along the tangent that looks longer, and across it.
  const auto length = [](const Vec3 &v) { return std::sqrt(v.x * v.x + v.y * v.y); };
  const Vec3 longer = length(centered.c[1]) > length(centered.c[n]) ? centered.c[1] : centered.c[n];
  const Vec3 along =
      length(longer) > 0 ? (1 / length(longer)) * Vec3{longer.x, longer.y, 0} : Vec3{1, 0, 0};
  const std::array<Vec3, 2> axes = {along, Vec3{-along.y, along.x, 0}};
  std::array<double, 2> extent{};
  std::array<std::array<double, 2>, 2> bent{}; // [axis][direction on the face]
  for_each_term(centered,
                [&](const Vec3 &c, unsigned int i, unsigned int j, unsigned int)
                {
                  for (unsigned int a = 0; a < 2; ++a)
                  {
                    const double size = std::abs(axes[a].x * c.x + axes[a].y * c.y);
                    extent[a] += size;
                    if (i + j > 1)
                      bent[a] = {bent[a][0] + i * size, bent[a][1] + j * size};
                  }
                });

  const bool is_bounded = outline.least_weight > 0;
  const double longest = std::max(rays->most_columns, rays->most_rows);
  const double n_rays = is_bounded ? 4 * std::min(extent[0] / outline.least_weight, longest) *
                                         extent[1] / outline.least_weight
                                   : infinity;
  if (n_rays > few_rays && part.level < max_level)
  {
    std::array<double, 2> gain{};
    for (unsigned int d = 0; d < 2; ++d)
      gain[d] = bent[0][d] / (extent[0] + 1e-300) + bent[1][d] / (extent[1] + 1e-300) +
                weight_per_depth * std::abs(centered.c[d == 0 ? 1 : n].z) /
                    (std::abs(outline.weight) + 1e-300);
    const unsigned int d = gain[0] >= gain[1] ? 0 : 1;
    for (const double sign : {-1, 1})
    {
      Part half = part;
      half.half[d] *= 0.5;
      half.middle[d] += sign * half.half[d];
      halve_monomials(parts[++half.level] = parts[part.level], d, sign);
      add_curved(half);
    }
    return;
  }

  CurvedPiece &piece = curved.emplace_back();
  for (unsigned int a = 0; a < 2 && is_bounded; ++a)
  {
    Vec3 distance = axes[a];
    distance.z = -(distance.x * outline.column + distance.y * outline.row);
    piece.guess[a] = to_function(distance);
    piece.reach[a] =
        float(extent[a] / outline.least_weight + 3 * roundoff * magnitude(distance, *rays));
  }
  piece.rays = outline.rays;
  take(piece.rays);
}
} // namespace dealii_raycast::detail
