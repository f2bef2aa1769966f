#pragma once

#include "base/spacing.h"

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
struct Tick
{
  double position = 0; ///< From 0 to 1 along the bar.
  std::string label;   ///< Empty for a minor tick.
};

struct Ticks
{
  std::vector<Tick> marks; ///< In rising order.
  std::string note;        ///< What turns labels into values, as in "×10⁻⁹ + 1", if anything.
};

/// Round values in the finite @p range, of which at most @p max_labels have labels. That is at
/// least 2. A range of one value gets one tick in the middle.
Ticks choose_ticks(const Interval &range, const Spacing &spacing, unsigned int max_labels);

/// Up to @p n_digits significant digits, with a true minus sign and powers of ten, as in
/// "−2.5×10⁻⁷".
std::string typeset(double number, int n_digits = 6);
} // namespace dealii_raycast::detail
