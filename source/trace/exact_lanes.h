#pragma once

#include "trace/chord_events.h"
#include "trace/exact_chords.h"

namespace dealii_raycast::detail
{
/// Takes rays of a packet the exact way, and hands their chords back to the kernel.
class ExactLanes
{
public:
  ExactLanes(PatchJob &job, ChordEvents &events) : job(job), events(events) {}

  /// Intersect the rays in a bit mask with the patch. The hits of a two-dimensional one are drawn
  /// at once.
  void intersect(const Packet &packet, unsigned int lanes);

  /// Put each ray's next chord into the job. Returns the lanes that had one.
  unsigned int next_chords();

  /// Intersect one ray with a two-dimensional patch, and draw the hits.
  void trace_sheet(const Ray &ray, RaySlot slot);

private:
  double margin() const;

  PatchJob &job;
  ChordEvents &events;
  ExactChordFinder finder;
  RayPatchIntersector intersector;
  std::vector<FaceHit> hits;
  std::array<std::vector<ExactChord>, max_lanes> found;
  unsigned int pending = 0, round = 0;
};
} // namespace dealii_raycast::detail
