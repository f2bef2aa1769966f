#include "view/parts/check_limits.h"

#include "base/error.h"
#include "base/finite.h"
#include "base/messages.h"
#include "base/words.h"
#include "view/parts/colors.h"
#include "view/parts/option_visitor.h"

namespace dealii_raycast::detail
{
namespace
{
void check_between(double value, const OptionLimits &limits)
{
  if (value >= limits.least && value <= limits.most)
    return;
  const std::string least = to_exact_text(limits.least);
  throw Error(limits.noun + (" is " + to_exact_text(value)) + ". Give a " +
              (limits.most == infinity ? "number of at least " + least
               : limits.most == largest_double
                   ? "finite number of at least " + least
                   : "number from " + least + " to " + to_exact_text(limits.most)) +
              ".");
}

void check_numbers(const std::vector<double> &numbers, const OptionLimits &limits)
{
  const std::string noun = limits.noun;
  switch (limits.kind)
  {
  case OptionLimits::Kind::none:
    break;
  case OptionLimits::Kind::finite:
    require(all_finite(numbers), noun + " is not finite. Give finite numbers.");
    break;
  case OptionLimits::Kind::between:
    for (const double number : numbers)
      check_between(number, limits);
    break;
  case OptionLimits::Kind::positive:
    for (const double number : numbers)
      require(number > 0 && number < infinity,
              noun + " is " + to_exact_text(number) +
                  ". Give a finite number above 0, or leave it automatic.");
    break;
  case OptionLimits::Kind::direction:
    if (!numbers.empty())
      unit_vector({numbers.at(0), numbers.at(1), numbers.at(2)}, limits.noun);
    break;
  case OptionLimits::Kind::length:
    check_count(numbers.size(), std::size_t(limits.most), noun);
    require(all_finite(numbers), "One of the " + noun + " is not finite. Give finite numbers.");
    break;
  }
}

class LimitChecker : public OptionVisitor<LimitChecker>
{
public:
  using OptionVisitor::part;

  template <typename T>
  void row(const char *name, const T &member, const char *, const OptionLimits &limits = {})
  {
    if constexpr (std::is_enum_v<T>)
    {
      const std::vector<std::string> known = choices(member);
      require(static_cast<std::size_t>(member) < known.size(),
              "The " + folded(name) + " is unknown. Give one of: " + listed(known) + ".");
    }
    else if constexpr (!std::is_same_v<T, DisplacementField>)
      if (limits.kind != OptionLimits::Kind::none)
        check_numbers(Numbers::in(member), limits);
  }

  template <typename T>
  void numbered(const char *, std::vector<T> &items, unsigned int max_count, const char *noun)
  {
    check_count(items.size(), max_count, noun + std::string("s"));
    for (std::size_t i = 0; i < items.size(); ++i)
    {
      place = ", " + std::string(noun) + " " + std::to_string(i);
      part(items[i]);
    }
    place.clear();
  }

  void part(Clip &) {} // The functions that make clips have checked them.
  void part(ColorMap &map) { check_map(map); }

  void part(TransferFunction &function)
  {
    list_options(*this, function);
    check_knots(function.knots);
    check_range(function.range);
  }

  void part(Camera &camera)
  {
    const double near = camera.near_distance.value_or(0);
    const double far = camera.far_distance.value_or(infinity);
    require(near >= 0 && near < far, "The camera's near distance is " + to_exact_text(near) +
                                         " and its far distance is " + to_exact_text(far) +
                                         ". Give 0 <= near < far.");
  }

  std::string place; ///< The item that is being checked, as in ", layer 2".
};
} // namespace

void check_limits(RenderView &view, const std::string &label)
{
  LimitChecker checker;
  try
  {
    checker.part(view);
  }
  catch (const Error &error)
  {
    throw Error(label + checker.place + ": " + error.what());
  }
}

void check_limits(TransferFunction &function)
{
  LimitChecker().part(function);
}

void check_count(std::size_t count, std::size_t limit, const std::string &things)
{
  require(count <= limit, "There are " + std::to_string(count) + " " + things + ". Use at most " +
                              std::to_string(limit) + ".");
}
} // namespace dealii_raycast::detail
