#pragma once

#include "vec.h"

#include <functional>
#include <stdexcept>
#include <vector>

namespace reference
{
/// A stretch of a ray inside a three-dimensional domain, on which all fields are smooth.
struct Passage
{
  double begin = 0, end = 0;
  std::function<double(unsigned int field, double t)> value;
  std::function<Vec(unsigned int field, double t)> gradient;
};

/// Where a ray meets the boundary of a three-dimensional domain, or a two-dimensional domain.
struct Contact
{
  double t = 0;
  Vec normal; ///< Of any length and sign.
  unsigned int boundary_id = 0;
  std::vector<double> values;
};

/// All that a straight line meets, in any order, also behind the eye.
struct Encounters
{
  std::vector<Passage> passages;
  std::vector<Contact> contacts;
  std::vector<Contact> entries = {},
                       exits = {}; ///< Of each cell of a mesh, with that cell's values.
};

/// Thrown for a ray that is too close to an edge or a tangent to be sure of. Its neighbours will
/// do.
class DegenerateRay : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// A domain with scalar fields on it.
class Solid
{
public:
  virtual ~Solid() = default;
  virtual Encounters meet(const Ray &ray) const = 0;

  /// The diagonal of a box around the domain.
  virtual double size() const = 0;
};
} // namespace reference
