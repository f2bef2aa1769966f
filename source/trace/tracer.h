#pragma once

#include "base/tasks.h"
#include "geometry/element.h"
#include "optics/fragment.h"
#include "scene/glyph_depths.h"
#include "scene/scene.h"
#include "trace/trace_counts.h"

#include <memory>
#include <string>

namespace dealii_raycast::detail
{
struct TraceResult
{
  /// One for each square of the image that has fragments, in the order of their rays. Segments that
  /// touch are merged.
  std::vector<FragmentRun> runs;

  TraceCounts counts;
};

/// What tracing an element is expected to take. Both are zero if it cannot show.
struct WorkEstimate
{
  double n_segments = 0;
  double nanoseconds = 0; ///< On one core of a current processor; good to a factor of two or three.
};

/// Turns elements into fragments for one view. It does not communicate. Floating-point traps must
/// be off.
class Tracer
{
public:
  /// Both arguments must outlive this object.
  explicit Tracer(const Scene &scene, const GlyphDepths *glyphs = nullptr);
  Tracer(Tracer &&) noexcept;
  ~Tracer();

  WorkEstimate estimate(const Element &element) const;

  /// Trace the elements [begin, end). What an element adds to the picture does not depend on the
  /// others. The cost follows the elements and the rays that meet them, not the size of the image.
  /// Exceptions of the user's optics pass through.
  TraceResult trace(const ElementSet &elements, std::size_t begin, std::size_t end,
                    const Tasks &tasks) const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation;
};

/// The instruction sets that were compiled in and that this processor has, the best first.
std::vector<std::string> available_targets();

/// Let new tracers use one of available_targets(), or the best if @p name is empty. For tests and
/// benchmarks; not while a trace runs.
void select_target(const std::string &name);
} // namespace dealii_raycast::detail
