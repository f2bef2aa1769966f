#pragma once

#include <deal.II/base/config.h>
#include <deal.II/base/mpi.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/base/observer_pointer.h>
#else
#include <deal.II/base/subscriptor.h>
#endif

#include <atomic>

// What differs between the releases of deal.II.
namespace dealii_raycast::detail
{
template <typename Mesh>
MPI_Comm communicator_of(const Mesh &mesh)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}

/// A pointer to one of the user's objects, or null. Up to deal.II 9.6 it knows when the object has
/// gone; from 9.7 on, only deal.II's debug library notices.
template <typename T>
class Observed
{
public:
  explicit Observed(const T *object) : object(object)
  {
#if !DEAL_II_VERSION_GTE(9, 7, 0)
    if (object != nullptr)
      object->subscribe(&valid, subscriber);
#endif
  }

  Observed(const Observed &) = delete;
  Observed &operator=(const Observed &) = delete;

  ~Observed()
  {
#if !DEAL_II_VERSION_GTE(9, 7, 0)
    if (object != nullptr && valid)
      object->unsubscribe(&valid, subscriber);
#endif
  }

  bool has_gone() const
  {
    return !valid;
  }
  const T *get() const
  {
    return object;
  }

private:
#if DEAL_II_VERSION_GTE(9, 7, 0)
  dealii::ObserverPointer<const T> object;
#else
  static constexpr const char *subscriber = "RaycastOut";
  const T *object;
#endif
  std::atomic<bool> valid = true;
};
} // namespace dealii_raycast::detail
