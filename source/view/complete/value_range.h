#pragma once

#include "base/spacing.h"
#include "series/steady_values.h"
#include "view/complete/survey.h"

#include <dealii_raycast/transfer_function.h>

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// A ColorRange with nothing left automatic. Its ends differ, and are positive if its spacing needs
/// that.
struct ValueRange
{
  Interval values;
  Spacing spacing = {};
  bool constant = false; ///< The ends are made up, around the one value that there is.
  std::vector<double> categories = {}; ///< Sorted.

  /// The @p n values that divide it evenly, or all that lie halfway between two categories.
  std::vector<double> divide(unsigned int n) const;
};

/// Asks @p survey only if an end is not set, and is collective then.
ValueRange complete_range(const ColorRange &range, const std::string &field, Survey &survey,
                          SteadyValues &steady);

/// The same for a transfer function, whose knots have a range too.
ValueRange complete_range(const TransferFunction &function, const std::string &field,
                          Survey &survey, SteadyValues &steady);
} // namespace dealii_raycast::detail
