#include "trace/kernel.h"

#include "base/error.h"
#include "trace/tracer.h"

#include <atomic>

// Only the targets that differ much for floats are compiled, beside the portable one and the
// baseline. Packets are members of structs, which rules out vectors of a size unknown to the
// compiler.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_SCALAR))
#endif
#define HWY_COMPILE_ALL_ATTAINABLE

// The portable target is the scalar one. Highway's emulated vectors divide by zero to give zero,
// and the kernel counts on infinity.
#define HWY_BROKEN_EMU128 1

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "trace/kernel.cc"
#include <hwy/foreach_target.h>

#include "trace/patch_tracer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
std::unique_ptr<Kernel> make_patch_tracer(const PatchJob &job)
{
  return std::make_unique<PatchTracer>(job);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dealii_raycast::detail
{
namespace
{
HWY_EXPORT(make_patch_tracer);
HWY_EXPORT(light_packets);

/// Zero for Highway's own choice, which the host program may use and restrict too.
std::atomic<std::int64_t> selected_target{0};

std::vector<std::int64_t> supported_targets()
{
  std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();

  // That call leaves Highway with a choice that ignores DisableTargets(). Let it choose anew.
  hwy::GetChosenTarget().DeInit();
  return targets;
}
} // namespace

std::unique_ptr<Kernel> make_kernel(const PatchJob &job)
{
  if (selected_target == 0)
    return HWY_DYNAMIC_DISPATCH(make_patch_tracer)(job);
  hwy::ChosenTarget chosen;
  chosen.Update(selected_target);
  return HWY_DISPATCH_TABLE(make_patch_tracer)[chosen.GetIndex()](job);
}

void light_hits(const ViewPlan &plan, Span<ShadedHit> hits)
{
  HWY_DYNAMIC_DISPATCH(light_packets)(plan, hits);
}

std::vector<std::string> available_targets()
{
  std::vector<std::string> names;
  for (const std::int64_t target : supported_targets())
    names.emplace_back(hwy::TargetName(target));
  return names;
}

void select_target(const std::string &name)
{
  selected_target = 0;
  for (const std::int64_t target : supported_targets())
    if (name == hwy::TargetName(target))
      selected_target = target;
  if (selected_target == 0 && !name.empty())
    throw Error("This processor or this build has no instruction set named \"" + name + "\".");
}
} // namespace dealii_raycast::detail
#endif
