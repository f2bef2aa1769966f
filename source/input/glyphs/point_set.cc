#include "input/glyphs/point_set.h"

#include <cmath>

namespace dealii_raycast::detail
{
LargeVector<double> PointSet::values(const std::string &property) const
{
  const NamedField &field = names.find(property);
  LargeVector<double> result(points.size());
  for (std::size_t i = 0; i < result.size(); ++i)
  {
    const double *const own = &properties[i * n_properties + field.first];
    result[i] = field.n_combined == 0 ? *own : 0;
    for (unsigned int k = 0; k < field.n_combined; ++k)
      result[i] = std::hypot(result[i], own[k]);
  }
  return result;
}
} // namespace dealii_raycast::detail
