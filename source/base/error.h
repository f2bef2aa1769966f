#pragma once

#include <stdexcept>

namespace dealii_raycast::detail
{
/// A fault that the user can mend. Its text names the input, the cause and the mend. The public
/// functions turn it into a deal.II exception.
class Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace dealii_raycast::detail
