#pragma once

namespace dealii_raycast::detail
{
/// Several lambdas as one visitor for std::visit.
template <typename... Functions>
struct Overloaded : Functions...
{
  using Functions::operator()...;
};

template <typename... Functions>
Overloaded(Functions...) -> Overloaded<Functions...>;
} // namespace dealii_raycast::detail
