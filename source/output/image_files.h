#pragma once

#include "base/image.h"
#include "comm/team.h"
#include "output/annotations.h"

#include <string>
#include <vector>

// All functions that take a team are collective, and throw the same Error on all ranks. A file
// appears whole or not at all. Rank 0's file name counts.
namespace dealii_raycast::detail
{
/// Bytes are round(255 clamp(colour)). A transparent background is black.
void write_ppm(const Team &team, const DistributedImage &image, const Annotations &annotations,
               const std::string &file);

/// As write_ppm(), with straight alpha if the image is transparent.
void write_png(const Team &team, const DistributedImage &image, const Annotations &annotations,
               const std::string &file);

/// Colours as they are, in three floats a pixel.
void write_pfm(const Team &team, const DistributedImage &image, const std::string &file);

/// Depths as a PFM file of one channel.
void write_depth(const Team &team, const DistributedImage &image, const std::string &file);

/// On @p root, all pixels row by row from the top. Empty on the other ranks.
std::vector<Pixel> gather_image(const Team &team, const DistributedImage &image,
                                unsigned int root = 0);

/// Whether the library was built with libpng. Without it, write_png() throws.
bool can_write_png();

/// Throws an Error that names the package unless can_write_png().
void check_png_support();
} // namespace dealii_raycast::detail
