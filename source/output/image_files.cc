#include "output/image_files.h"

#include "output/bands.h"
#include "output/overlay.h"
#include "output/png_encoder.h"
#include "output/shared_file.h"

#include <cstring>

namespace dealii_raycast::detail
{
namespace
{
std::string netpbm_header(const char *kind, const DistributedImage &image, const char *scale)
{
  return std::string(kind) + "\n" + std::to_string(image.width) + " " +
         std::to_string(image.height) + "\n" + scale + "\n";
}

/// Stores a band with its first row as row number @p row of the file.
void store(SharedFile &file, const std::string &header, std::uint64_t row, const Band &band)
{
  if (row == 0)
    file.write_at(0, header);
  file.write_at(header.size() + row * band.row_size(),
                {reinterpret_cast<const char *>(band.bytes.data()), band.bytes.size()});
}

/// PFM files have their rows from the bottom, and a negative scale if they are little-endian.
void write_floats(const Team &team, const DistributedImage &image, const PixelFormat &format,
                  const char *kind, const std::string &name)
{
  const std::string header =
      netpbm_header(kind, image, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0");
  SharedFile file(team, name);
  for_each_band(team, image, format, file.sole_writer(),
                [&](const Band &band)
                {
                  for (int top = band.rect.y0, bottom = band.rect.y1 - 1; top < bottom;
                       ++top, --bottom)
                    std::swap_ranges(band.at(0, top), band.at(0, top + 1), band.at(0, bottom));
                  store(file, header, image.height - band.rect.y1, band);
                });
  file.commit();
}

/// Paints annotations on bands. Only ranks that get a band lay them out.
class Annotator
{
public:
  Annotator(const Annotations &annotations, const DistributedImage &image, bool has_alpha)
      : annotations(annotations), image(image), has_alpha(has_alpha)
  {
  }

  void paint(const Band &band)
  {
    if (!overlay)
      overlay = make_overlay(annotations, image.width, image.height,
                             has_alpha           ? Rgb{1, 1, 1}
                             : image.transparent ? Rgb{}
                                                 : annotations.background);
    overlay->paint(band);
  }

private:
  const Annotations &annotations;
  const DistributedImage &image;
  bool has_alpha;
  std::optional<Drawing> overlay;
};
} // namespace

void write_ppm(const Team &team, const DistributedImage &image, const Annotations &annotations,
               const std::string &file)
{
  const std::string header = netpbm_header("P6", image, "255");
  Annotator annotator(annotations, image, false);
  SharedFile shared(team, file);
  for_each_band(team, image, rgb_bytes, shared.sole_writer(),
                [&](const Band &band)
                {
                  annotator.paint(band);
                  store(shared, header, band.rect.y0, band);
                });
  shared.commit();
}

void write_png(const Team &team, const DistributedImage &image, const Annotations &annotations,
               const std::string &file)
{
  if constexpr (RAYCAST_HAVE_PNG)
  {
    std::array<double, 1> transparent{image.transparent ? 1.0 : 0.0};
    team.max(transparent);
    const bool has_alpha = transparent[0] > 0;
    Annotator annotator(annotations, image, has_alpha);
    std::optional<PngEncoder> encoder;
    for_each_band(team, image, has_alpha ? rgba_bytes : rgb_bytes, 0,
                  [&](const Band &band)
                  {
                    if (!encoder)
                      encoder.emplace(file, image.height);
                    annotator.paint(band);
                    encoder->add(band);
                  });
  }
  else
    check_png_support();
}

void write_pfm(const Team &team, const DistributedImage &image, const std::string &file)
{
  write_floats(team, image, rgb_floats, "PF", file);
}

void write_depth(const Team &team, const DistributedImage &image, const std::string &file)
{
  write_floats(team, image, depth_floats, "Pf", file);
}

std::vector<Pixel> gather_image(const Team &team, const DistributedImage &image, unsigned int root)
{
  std::array<double, 2> extremes{double(root), -double(root)};
  team.max(extremes);
  if (extremes[0] != -extremes[1] || root >= team.size())
    throw Error("All ranks must name the same rank to get the image, from 0 to " +
                std::to_string(team.size() - 1) + ".");

  std::vector<Pixel> pixels;
  for_each_band(team, image, whole_pixels, root,
                [&](const Band &band)
                {
                  pixels.resize(std::size_t(image.width) * image.height);
                  std::memcpy(&pixels[std::size_t(image.width) * band.rect.y0], band.bytes.data(),
                              band.bytes.size());
                });
  return pixels;
}

bool can_write_png()
{
  return RAYCAST_HAVE_PNG;
}

void check_png_support()
{
  if (!can_write_png())
    throw Error("PNG files need libpng, and dealii-raycast was built without it. Install it (on "
                "Debian: libpng-dev) and build again, or write PPM files.");
}
} // namespace dealii_raycast::detail
