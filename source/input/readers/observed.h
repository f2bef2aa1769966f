#pragma once

#include <deal.II/base/config.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/base/observer_pointer.h>
#else
#include <deal.II/base/subscriptor.h>
#endif

#include <atomic>

namespace dealii_raycast::detail
{
/// Has deal.II clear a flag when an object is destroyed or moved from.
struct Subscriber;
} // namespace dealii_raycast::detail

#if DEAL_II_VERSION_GTE(9, 7, 0)
// Only an ObserverPointer may subscribe, and it keeps its flag to itself. A specialisation for a
// type of ours has the same right.
template <>
class dealii::ObserverPointer<dealii_raycast::detail::Subscriber>
#else
struct dealii_raycast::detail::Subscriber
#endif
{
public:
  template <typename T>
  static void subscribe(const T &object, std::atomic<bool> &is_alive)
  {
    object.subscribe(&is_alive, "RaycastOut");
  }

  template <typename T>
  static void unsubscribe(const T &object, std::atomic<bool> &is_alive)
  {
    object.unsubscribe(&is_alive, "RaycastOut");
  }
};

namespace dealii_raycast::detail
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
struct Subscriber : dealii::ObserverPointer<Subscriber>
{
};
#endif

/// A pointer to one of the user's objects, or null. It knows when the object has gone.
template <typename T>
class Observed
{
public:
  explicit Observed(const T *object) : object(object)
  {
    if (object != nullptr)
      Subscriber::subscribe(*object, is_alive);
  }

  Observed(const Observed &) = delete;
  Observed &operator=(const Observed &) = delete;

  ~Observed()
  {
    if (object != nullptr && is_alive)
      Subscriber::unsubscribe(*object, is_alive);
  }

  bool has_gone() const { return !is_alive; }
  const T *get() const { return object; }

private:
  const T *object;
  std::atomic<bool> is_alive = true;
};
} // namespace dealii_raycast::detail
