#include "trace/kernel.h"

#include "base/error.h"
#include "trace/tracer.h"

#include <atomic>

// Packets are members of structs, which rules out vectors whose size is known only at run time.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#define HWY_COMPILE_ALL_ATTAINABLE

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trace/kernel.cc"
#include <hwy/foreach_target.h>

#include "trace/simd/packets-inl.h"

namespace dealii_raycast::detail::HWY_NAMESPACE
{
Kernel get_kernel()
{
  return {&fit_inverse, &trace_patch};
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE

#if HWY_ONCE
namespace dealii_raycast::detail
{
namespace
{
HWY_EXPORT(get_kernel);

/// Zero for the best. Highway's own choice is left alone, since the host program may use it too.
std::atomic<std::int64_t> selected_target{0};
} // namespace

Kernel current_kernel()
{
  static const std::int64_t best = hwy::SupportedAndGeneratedTargets().front();
  hwy::ChosenTarget chosen;
  chosen.Update(selected_target != 0 ? selected_target.load() : best);
  return HWY_DISPATCH_TABLE(get_kernel)[chosen.GetIndex()]();
}

std::vector<std::string> available_targets()
{
  std::vector<std::string> names;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
    names.emplace_back(hwy::TargetName(target));
  return names;
}

void select_target(const std::string &name)
{
  selected_target = 0;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
    if (name == hwy::TargetName(target))
      selected_target = target;
  if (selected_target == 0 && !name.empty())
    throw Error("This processor or this build has no instruction set named \"" + name + "\".");
}
} // namespace dealii_raycast::detail
#endif
