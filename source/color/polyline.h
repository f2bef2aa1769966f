#pragma once

#include <array>
#include <functional>
#include <vector>

namespace dealii_raycast::detail
{
/// Red, green, blue and opacity.
using Channels = std::array<double, 4>;

struct Vertex
{
  double x = 0;
  Channels y{};
};

/// Linear between its vertices, whose x do not decrease. A repeated x is a jump.
using Polyline = std::vector<Vertex>;

inline Channels mix(const Channels &a, const Channels &b, double weight)
{
  Channels result{};
  for (std::size_t c = 0; c < result.size(); ++c)
    result[c] = a[c] + weight * (b[c] - a[c]);
  return result;
}

/// The largest difference in any channel.
double distance(const Channels &a, const Channels &b);

/// Appends vertices of the piecewise smooth @p curve from @p first to @p last, both included, that
/// lie close enough for their chords to stay within about @p tolerance of it.
void append_samples(Polyline &line, const std::function<Channels(double)> &curve, double first,
                    double last, double tolerance);

/// Few of the vertices of @p line, such that no channel moves by more than @p tolerance anywhere.
/// Both ends stay, and so do both sides of each jump.
Polyline thinned(const Polyline &line, double tolerance);
} // namespace dealii_raycast::detail
