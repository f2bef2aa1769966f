#pragma once

#include "base/span.h"
#include "base/vector.h"
#include "optics/segment.h"

#include <utility>

namespace dealii_raycast::detail
{
/// Absorption and emission per unit length. Either may be negative.
struct Coefficients
{
  Rgb beta{}, gamma{};
};

/// The segment of a uniform medium.
Segment to_segment(const Coefficients &medium, double length);

/// The uniform medium that acts like @p segment over a positive length. An opaque channel has no
/// finite coefficients, and gets the largest absorption that a double can undo.
Coefficients to_coefficients(const Segment &segment, double length);

/// The segment with transmission @p a that leaves light of the given intensity unchanged.
Segment toward_intensity(const Rgb &a, const Rgb &intensity);

/// A thin sheet with transmission @p a at normal incidence, crossed at an angle to its normal.
Segment sheet(const Rgb &a, const Rgb &intensity, double cos_angle);

/// The segment that undoes @p segment, which must not be opaque.
Segment inverse(const Segment &segment);

/// A fraction, from 0 to 1, of the length of a segment that is taken to be uniform.
Segment part(const Segment &segment, double fraction);

/// The near and the far part of a segment. They aggregate to it.
std::pair<Segment, Segment> split(const Segment &segment, double near_fraction);

/// Several media that all fill the same stretch of a ray: their coefficients add up.
Segment superpose(Span<const Segment> segments);

/// Several accounts of the same stretch of a ray: the limit of interleaving them ever more finely.
Segment average(Span<const Segment> segments);
} // namespace dealii_raycast::detail
