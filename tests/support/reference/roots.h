#pragma once

#include <functional>
#include <vector>

namespace reference
{
/// All places in (begin, end) where the smooth function @p f passes one of the @p levels, in any
/// order. It may have up to about twenty extrema.
std::vector<double> level_crossings(const std::function<double(double)> &f, double begin,
                                    double end, const std::vector<double> &levels);
} // namespace reference
