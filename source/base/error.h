#pragma once

#include <stdexcept>
#include <string>

namespace dealii_raycast::detail
{
/// A fault that the user can mend. Its text names the input, the cause and the mend. The public
/// functions turn it into a deal.II exception.
class Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// Throws an Error with @p message unless @p condition holds.
inline void require(bool condition, const std::string &message)
{
  if (!condition)
    throw Error(message);
}

/// Runs @p work, and puts @p prefix before the text of any Error that it throws.
template <typename Work>
void with_context(const std::string &prefix, const Work &work)
{
  try
  {
    work();
  }
  catch (const Error &error)
  {
    throw Error(prefix + error.what());
  }
}
} // namespace dealii_raycast::detail
