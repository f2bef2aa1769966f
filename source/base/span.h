#pragma once

#include <cstddef>
#include <utility>

namespace dealii_raycast::detail
{
/// A view of consecutive objects that someone else owns: the part of C++20's std::span that we
/// need.
template <typename T>
class Span
{
public:
  Span() = default;
  Span(T *first, std::size_t size) : first(first), count(size) {}

  template <typename Container, typename = decltype(std::declval<Container &>().data())>
  Span(Container &container) : first(container.data()), count(container.size())
  {
  }

  T *data() const { return first; }
  T *begin() const { return first; }
  T *end() const { return first + count; }
  std::size_t size() const { return count; }
  bool empty() const { return count == 0; }
  T &operator[](std::size_t i) const { return first[i]; }
  Span subspan(std::size_t offset, std::size_t size) const { return {first + offset, size}; }

private:
  T *first = nullptr;
  std::size_t count = 0;
};
} // namespace dealii_raycast::detail
