#include "closed_form.h"

#include <algorithm>

namespace reference
{
namespace
{
/// Where a ray enters and leaves a convex body, or nothing.
using Chord = std::vector<Contact>;

Chord chord(const Box &box, const Ray &ray)
{
  Contact in{-infinity, {}, 0, {}}, out{infinity, {}, 0, {}};
  for (unsigned int d = 0; d < 3; ++d)
  {
    if (ray.direction[d] == 0)
    {
      if (ray.origin[d] < box.lower[d] || ray.origin[d] > box.upper[d])
        return {};
      continue;
    }
    Vec axis;
    axis[d] = 1;
    Contact first{(box.lower[d] - ray.origin[d]) / ray.direction[d], axis, 2 * d, {}};
    Contact second{(box.upper[d] - ray.origin[d]) / ray.direction[d], axis, 2 * d + 1, {}};
    if (ray.direction[d] < 0)
      std::swap(first, second);
    if (first.t > in.t)
      in = first;
    if (second.t < out.t)
      out = second;
  }
  return in.t < out.t ? Chord{in, out} : Chord{};
}

/// The real roots of a t^2 + b t + c, in ascending order.
std::vector<double> roots(double a, double b, double c)
{
  if (a == 0)
    return b == 0 ? std::vector<double>{} : std::vector<double>{-c / b};
  if (b * b <= 4 * a * c)
    return {};
  const double q = -(b + std::copysign(std::sqrt(b * b - 4 * a * c), b)) / 2;
  return {std::min(q / a, c / q), std::max(q / a, c / q)};
}

Chord chord(double radius, const Ray &ray)
{
  Chord ends;
  for (const double t : roots(dot(ray.direction, ray.direction), 2 * dot(ray.origin, ray.direction),
                              dot(ray.origin, ray.origin) - radius * radius))
    ends.push_back({t, ray.at(t), 0, {}});
  return ends;
}

std::vector<Contact> difference(const Chord &body, const Chord &hole)
{
  if (body.empty() || hole.empty() || hole[1].t <= body[0].t || hole[0].t >= body[1].t)
    return body;
  std::vector<Contact> left;
  if (body[0].t < hole[0].t)
    left.insert(left.end(), {body[0], hole[0]});
  if (hole[1].t < body[1].t)
    left.insert(left.end(), {hole[1], body[1]});
  return left;
}
} // namespace

ClosedForm::ClosedForm(Crossings crossings, bool filled, double diagonal,
                       std::vector<Formula> fields)
    : crossings(std::move(crossings)), filled(filled), diagonal(diagonal), fields(std::move(fields))
{
}

ClosedForm ClosedForm::box(const Box &box, std::vector<Formula> fields)
{
  return {[box](const Ray &ray) { return chord(box, ray); }, true, norm(box.upper - box.lower),
          std::move(fields)};
}

ClosedForm ClosedForm::notched_box(const Box &box, const Box &notch, std::vector<Formula> fields)
{
  return {[=](const Ray &ray) { return difference(chord(box, ray), chord(notch, ray)); }, true,
          norm(box.upper - box.lower), std::move(fields)};
}

ClosedForm ClosedForm::shell(double inner_radius, double outer_radius, std::vector<Formula> fields)
{
  return {[=](const Ray &ray)
          { return difference(chord(outer_radius, ray), chord(inner_radius, ray)); },
          true, std::sqrt(12.) * outer_radius, std::move(fields)};
}

ClosedForm ClosedForm::sphere(std::vector<Formula> fields)
{
  return {[](const Ray &ray) { return chord(1, ray); }, false, std::sqrt(12.), std::move(fields)};
}

ClosedForm ClosedForm::sheet(double a, double b, std::vector<Formula> fields)
{
  const auto crossings = [a, b](const Ray &ray)
  {
    const Vec &o = ray.origin, &d = ray.direction;
    std::vector<Contact> contacts;
    for (const double t :
         roots(a * d.x * d.x + b * d.y * d.y, 2 * (a * o.x * d.x + b * o.y * d.y) - d.z,
               a * o.x * o.x + b * o.y * o.y - o.z))
      if (const Vec p = ray.at(t); std::abs(p.x) <= 1 && std::abs(p.y) <= 1)
        contacts.push_back({t, {2 * a * p.x, 2 * b * p.y, -1}, 0, {}});
    return contacts;
  };
  return {crossings, false, norm({2, 2, std::abs(a) + std::abs(b)}), std::move(fields)};
}

Encounters ClosedForm::meet(const Ray &ray) const
{
  Encounters met{{}, crossings(ray)};
  for (Contact &contact : met.contacts)
    for (const Formula &field : fields)
      contact.values.push_back(field(ray.at(contact.t)));

  const auto value = [this, ray](unsigned int field, double t) { return fields[field](ray.at(t)); };
  const auto gradient = [this, ray](unsigned int field, double t)
  {
    Vec slopes;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Vec step;
      step[d] = 1e-5 * diagonal;
      slopes[d] =
          (fields[field](ray.at(t) + step) - fields[field](ray.at(t) - step)) / (2 * step[d]);
    }
    return slopes;
  };
  for (std::size_t i = 0; filled && i < met.contacts.size(); i += 2)
    met.passages.push_back({met.contacts[i].t, met.contacts[i + 1].t, value, gradient});
  return met;
}
} // namespace reference
