#pragma once

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// Runs the body of a public function: with floating-point traps off, and with an Error turned into
/// a deal.II exception.
void guarded(const std::function<void()> &body);

/// Throws an Error with @p message unless @p condition holds.
void require(bool condition, const std::string &message);

/// Runs @p work, and puts @p prefix before the text of any Error that it throws.
void with_context(const std::string &prefix, const std::function<void()> &work);

/// For messages. These do not depend on the locale.
std::string number_text(double value);
std::string in_quotes(const std::string &text);
std::string joined(const std::vector<std::string> &names);
} // namespace dealii_raycast::detail
