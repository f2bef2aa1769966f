#pragma once

#include "geometry/net.h"
#include "geometry/reference_cell.h"

namespace dealii_raycast::detail
{
/// A rectangle in a face of the unit cell. Its directions are the face's first and second.
struct FacePart
{
  ReferenceFace face{0};
  Interval first{0, 1}, second{0, 1};

  /// From the part's own unit square to the cell.
  Vec3 point(double s, double t) const
  {
    return face.point(first.lower + s * first.width(), second.lower + t * second.width());
  }

  /// The inverse, for the nearest point in the face.
  Vec3 coordinates(const Vec3 &x) const
  {
    return {(x[face.first()] - first.lower) / first.width(),
            (x[face.second()] - second.lower) / second.width(), 0};
  }

  bool holds(const Vec3 &x) const
  {
    const Vec3 own = coordinates(x);
    return own.x >= 0 && own.x <= 1 && own.y >= 0 && own.y <= 1;
  }
};

/// A field's value in the unit cell, or NaN for a hole.
inline double value_at(const FieldNet &field, unsigned int dim, const Vec3 &x)
{
  return field.coefficients.empty()
             ? std::numeric_limits<double>::quiet_NaN()
             : evaluate(net_size(dim, field.degree), field.coefficients.data(), x);
}

/// A field as the neighbour has it on a part of a face, where that differs from the element's own.
/// Among an element's numbers, it is the members in their order, with -1 as the degree of a hole.
struct Jump
{
  unsigned int slot = 0;
  FacePart part;
  FieldNet beyond; ///< A two-dimensional net over the part.

  bool ends_at_hole() const { return beyond.coefficients.empty(); }
  double value_beyond(const Vec3 &x) const { return value_at(beyond, 2, part.coordinates(x)); }

  void append_to(std::vector<double> &numbers) const
  {
    numbers.insert(numbers.end(),
                   {double(slot), double(part.face.index), part.first.lower, part.first.upper,
                    part.second.lower, part.second.upper, ends_at_hole() ? -1.0 : beyond.degree});
    numbers.insert(numbers.end(), beyond.coefficients.begin(), beyond.coefficients.end());
  }
};

template <typename Visit>
void for_each_jump(const Element &element, const Visit &visit)
{
  const Span<const double> numbers = element.jumps();
  for (const double *at = numbers.begin(); at != numbers.end();)
  {
    const auto whole = [at](int i) { return static_cast<unsigned int>(at[i]); };
    const Jump jump{whole(0), {{whole(1)}, {at[2], at[3]}, {at[4], at[5]}}, read_net(at + 6, 2)};
    visit(jump);
    at += 7 + jump.beyond.coefficients.size();
  }
}
} // namespace dealii_raycast::detail
