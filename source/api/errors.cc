#include "api/errors.h"

#include "base/error.h"
#include "base/words.h"
#include "extract/task_pool.h"

#include <deal.II/base/exceptions.h>

#include <stdexcept>

namespace dealii_raycast::detail
{
namespace
{
/// Its what() is the message alone. Our line numbers and call stack would not help to mend it.
class ExcRaycast : public dealii::ExcMessage
{
public:
  explicit ExcRaycast(const Error &error) : dealii::ExcMessage(error.what()), error(error)
  {
    set_fields(__FILE__, __LINE__, "dealii_raycast", "", "ExcMessage");
  }

  const char *what() const noexcept override { return error.what(); }

private:
  Error error;
};
} // namespace

void guarded(const std::function<void()> &body)
{
  const TrapsOff traps_off;
  try
  {
    body();
  }
  catch (const Error &error)
  {
    throw ExcRaycast(error);
  }
}

void require(bool condition, const std::string &message)
{
  if (!condition)
    throw Error(message);
}

void with_context(const std::string &prefix, const std::function<void()> &work)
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

std::string number_text(double value)
{
  return to_exact_text(value);
}

std::string in_quotes(const std::string &text)
{
  constexpr std::size_t longest = 200;
  return '"' + text.substr(0, longest) + (text.size() > longest ? "...\"" : "\"");
}

std::string joined(const std::vector<std::string> &names)
{
  std::string text;
  for (const std::string &name : names)
    text += (text.empty() ? "" : ", ") + name;
  return text;
}
} // namespace dealii_raycast::detail
