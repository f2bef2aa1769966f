#pragma once

#include "output/bands.h"
#include "output/pending_file.h"

struct png_struct_def;
struct png_info_def;

namespace dealii_raycast::detail
{
/// Compresses bands of RGB or RGBA bytes, which come in order from the top, into a PNG file. The
/// file appears with the last one. Does not communicate.
class PngEncoder
{
public:
  PngEncoder(const std::string &file, unsigned int height);
  PngEncoder(const PngEncoder &) = delete;
  PngEncoder &operator=(const PngEncoder &) = delete;
  ~PngEncoder();

  void add(const Band &band);

private:
  bool compress(const Band &band);

  std::string name;
  unsigned int height;
  PendingFile pending;
  PlainFile plain;
  std::uint64_t n_written = 0;
  std::string compressed;
  png_struct_def *png = nullptr;
  png_info_def *info = nullptr;
};
} // namespace dealii_raycast::detail
