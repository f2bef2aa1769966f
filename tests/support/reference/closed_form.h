#pragma once

#include "solid.h"

namespace reference
{
using Formula = std::function<double(const Vec &)>;

struct Box
{
  Vec lower{-1, -1, -1}, upper{1, 1, 1};
};

/// A domain and fields that are known in closed form.
class ClosedForm : public Solid
{
public:
  /// Face 2d + s of @p box has that number as its boundary id.
  static ClosedForm box(const Box &box, std::vector<Formula> fields);

  /// @p box without @p notch, which must stick out of it wherever it touches its boundary.
  static ClosedForm notched_box(const Box &box, const Box &notch, std::vector<Formula> fields);

  /// Around the origin.
  static ClosedForm shell(double inner_radius, double outer_radius, std::vector<Formula> fields);

  /// Only the boundary of the unit ball: a two-dimensional domain.
  static ClosedForm sphere(std::vector<Formula> fields);

  /// The surface z = a x^2 + b y^2 above [-1, 1]^2.
  static ClosedForm sheet(double a, double b, std::vector<Formula> fields);

  Encounters meet(const Ray &ray) const override;
  double size() const override { return diagonal; }

private:
  using Crossings = std::function<std::vector<Contact>(const Ray &)>;

  ClosedForm(Crossings crossings, bool filled, double diagonal, std::vector<Formula> fields);

  Crossings crossings; ///< In the order of t. If `filled`, they enter and leave by turns.
  bool filled;
  double diagonal;
  std::vector<Formula> fields;
};
} // namespace reference
