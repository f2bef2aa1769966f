#include "output/png_encoder.h"

#include <png.h>

#include <csetjmp>

namespace dealii_raycast::detail
{
namespace
{
/// No exception may pass through libpng's frames, and its jump may skip no destructor.
void append(png_structp png, png_bytep bytes, std::size_t size)
{
  bool stored = true;
  try
  {
    static_cast<std::string *>(png_get_io_ptr(png))
        ->append(reinterpret_cast<const char *>(bytes), size);
  }
  catch (const std::exception &)
  {
    stored = false;
  }
  if (!stored)
    png_longjmp(png, 1);
}
} // namespace

PngEncoder::PngEncoder(const std::string &file, unsigned int height)
    : name(file), height(height), pending(file), plain(pending.path(), file),
      png(png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr)),
      info(png_create_info_struct(png))
{
}

PngEncoder::~PngEncoder()
{
  png_destroy_write_struct(&png, &info);
}

bool PngEncoder::compress(const Band &band)
{
  if (setjmp(png_jmpbuf(png)) != 0) // NOLINT(cert-err52-cpp): this is how libpng reports errors.
    return false;
  if (band.rect.y0 == 0)
  {
    png_set_write_fn(png, &compressed, append, [](png_structp) {});
    png_set_IHDR(png, info, band.rect.x1, height, 8,
                 band.pixel_size == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    // The simulation waits for this: libpng's defaults take several times as long, to save little.
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, 2);
    png_write_info(png, info);
  }
  for (int y = band.rect.y0; y < band.rect.y1; ++y)
    png_write_row(png, band.at(0, y));
  if (band.rect.y1 == int(height))
    png_write_end(png, nullptr);
  return true;
}

void PngEncoder::add(const Band &band)
{
  if (info == nullptr || !compress(band))
    throw Error("Cannot write \"" + name +
                "\": libpng failed. It may be out of memory, or of "
                "another version than the one that dealii-raycast was built with.");
  plain.write_at(n_written, compressed);
  n_written += compressed.size();
  compressed.clear();
  if (band.rect.y1 == int(height))
  {
    plain.close();
    pending.commit();
  }
}
} // namespace dealii_raycast::detail
