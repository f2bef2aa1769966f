#include "cell.h"

#include "patch.h"

#include <algorithm>
#include <utility>

namespace reference
{
namespace
{
constexpr unsigned int degree = 11;
using Series = std::array<double, degree + 1>;

/// A Chebyshev series at s in [-1, 1].
double sum(const Series &series, double s)
{
  double b1 = 0, b2 = 0;
  for (unsigned int k = degree; k > 0; --k)
    b2 = std::exchange(b1, series[k] + 2 * s * b1 - b2);
  return series[0] + s * b1 - b2;
}

/// Entry [k][i] is the k-th Chebyshev polynomial at the i-th node. The nodes ascend from -1 to 1.
const std::array<Series, degree + 1> chebyshev = []
{
  std::array<Series, degree + 1> table{};
  for (unsigned int k = 0; k <= degree; ++k)
    for (unsigned int i = 0; i <= degree; ++i)
      table[k][i] = std::cos(k * pi * (degree - i) / degree);
  return table;
}();

Series series_through(const Series &values)
{
  Series series{};
  for (unsigned int k = 0; k <= degree; ++k)
    for (unsigned int i = 0; i <= degree; ++i)
      series[k] += (i % degree == 0 ? 1. : 2.) / (k % degree == 0 ? 2 * degree : degree) *
                   values[i] * chebyshev[k][i];
  return series;
}

/// Follows a ray through a cell. In `local`, the cell's geometry, the ray is x = y = 0, z = t -
/// base.
struct Walker
{
  bool find_place(double t, Vec &place) const
  {
    for (unsigned int i = 0; i < 12; ++i)
    {
      const auto jet = local.jet(place);
      const Vec step = solve(jet.derivatives, jet.value - Vec{0, 0, t - base});
      place = place - step;
      if (norm(step) < 1e-6)
        return max_norm(place - Vec{0.5, 0.5, 0.5}) < 0.5 + 1e-6;
    }
    return false;
  }

  /// The place and then the fields, as series on [begin, end], or nothing if these do not converge.
  std::optional<std::vector<Series>> expand(double begin, double end, Vec &place) const
  {
    std::vector<Series> all(3 + cell.fields.size());
    for (unsigned int i = 0; i <= degree; ++i)
    {
      if (!find_place(begin + (1 + chebyshev[1][i]) / 2 * (end - begin), place))
        return std::nullopt;
      for (unsigned int c = 0; c < all.size(); ++c)
        all[c][i] = c < 3 ? place[c] : cell.fields[c - 3].value(place);
    }
    for (Series &series : all)
    {
      series = series_through(series);
      if (std::abs(series[degree]) + std::abs(series[degree - 1]) >
          1e-7 * (1 + std::abs(series[0])))
        return std::nullopt;
    }
    return all;
  }

  /// Adds the passages from @p begin, where the ray is at @p place, and returns its place at @p
  /// end.
  Vec walk(double begin, double end, const Vec &place, unsigned int depth) const
  {
    Vec last = place;
    const auto all = expand(begin, end, last);
    if (!all)
    {
      if (depth == 16)
        throw DegenerateRay("A cell's mapping cannot be inverted along a ray.");
      const double middle = (begin + end) / 2;
      return walk(middle, end, walk(begin, middle, place, depth + 1), depth + 1);
    }
    const auto at = [series = *all, begin, end](unsigned int c, double t)
    { return sum(series[c], (2 * t - begin - end) / (end - begin)); };
    const auto gradient = [at, &cell = cell](unsigned int field, double t)
    {
      const Vec here{at(0, t), at(1, t), at(2, t)};
      const auto [a, b, c] = cell.geometry.jet(here).derivatives;
      const auto [fa, fb, fc] = cell.fields[field].jet(here).derivatives;
      return (1 / dot(a, cross(b, c))) * (fa * cross(b, c) + fb * cross(c, a) + fc * cross(a, b));
    };
    passages.push_back(
        {begin, end, [at](unsigned int field, double t) { return at(3 + field, t); }, gradient});
    return last;
  }

  const Cell &cell;
  const Polynomial<Vec> &local;
  double base;
  std::vector<Passage> &passages;
};

/// The contact at a place on the face that is normal to reference coordinate @p across.
Contact contact(const Cell &cell, double t, const Vec &place, unsigned int across, unsigned int id)
{
  const auto tangents = cell.geometry.jet(place).derivatives;
  Contact result{t, cross(tangents[(across + 1) % 3], tangents[(across + 2) % 3]), id, {}};
  for (const auto &field : cell.fields)
    result.values.push_back(field.value(place));
  return result;
}
} // namespace

void Cell::meet(const Ray &ray, Encounters &met) const
{
  const Vec along = (1 / dot(ray.direction, ray.direction)) * ray.direction;
  const Vec right = unit(cross(along, {0.31, 0.77, -0.53})), up = unit(cross(along, right));
  const double base = dot(geometry.coefficients[0] - ray.origin, along);
  const Vec anchor = ray.at(base);
  Polynomial<Vec> local = geometry;
  for (Vec &p : local.coefficients)
    p = {dot(p - anchor, right), dot(p - anchor, up), dot(p - anchor, along)};

  if (geometry.dim == 2)
  {
    for (const Vec &place : zeros(local))
      met.contacts.push_back(contact(*this, base + local.value(place).z, place, 2, 0));
    return;
  }

  struct Door
  {
    Contact contact;
    Vec place;
  };
  std::vector<Door> doors;
  for (unsigned int face = 0; face < 6; ++face)
    for (const Vec &zero : zeros(local.face(face)))
    {
      const Vec place = place_on_face(face, zero);
      doors.push_back({contact(*this, base + local.value(place).z, place, face / 2,
                               boundary_ids[face].value_or(0)),
                       place});
      if (boundary_ids[face])
        met.contacts.push_back(doors.back().contact);
    }
  if (doors.size() % 2 != 0)
    throw DegenerateRay("A ray passes through an edge.");
  std::sort(doors.begin(), doors.end(),
            [](const auto &a, const auto &b) { return a.contact.t < b.contact.t; });

  const Walker walker{*this, local, base, met.passages};
  for (std::size_t i = 0; i < doors.size(); i += 2)
  {
    const Door &in = doors[i], &out = doors[i + 1];
    met.entries.push_back(in.contact);
    met.exits.push_back(out.contact);
    if (in.contact.t < out.contact.t &&
        max_norm(walker.walk(in.contact.t, out.contact.t, in.place, 0) - out.place) > 1e-5)
      throw DegenerateRay("A ray does not leave a cell where it should.");
  }
}
} // namespace reference
