#include "input/guarded.h"

#include <deal.II/base/exceptions.h>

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

void throw_as_dealii_exception(const Error &error)
{
  throw ExcRaycast(error);
}
} // namespace dealii_raycast::detail
