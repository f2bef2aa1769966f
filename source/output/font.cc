#include "output/font.h"

#include "base/error.h"

#include <ft2build.h>
#include FT_ADVANCES_H
#include FT_FREETYPE_H
#include FT_GLYPH_H
#include FT_STROKER_H

#include <string>

namespace dealii_raycast::detail
{
namespace
{
template <auto release>
struct Release
{
  template <typename Handle>
  void operator()(Handle handle) const
  {
    release(handle);
  }
};

using Glyph = std::unique_ptr<FT_GlyphRec, Release<FT_Done_Glyph>>;

void check(FT_Error code)
{
  if (code != 0)
    throw Error("FreeType failed with code " + std::to_string(code) +
                ". Check that RAYCAST_FONT named a scalable font when dealii-raycast was built.");
}

/// FreeType's lengths are in 64ths of a pixel.
FT_Pos fixed(double pixels)
{
  return std::lround(64 * pixels);
}

/// Applies one of FreeType's functions that put a new glyph in the place of an old one.
template <typename Function>
void replace(Glyph &glyph, const Function &function)
{
  FT_Glyph result = glyph.get();
  check(function(&result));
  if (result != glyph.get())
    glyph.reset(result);
}

/// The glyph in @p slot, @p x pixels along the baseline, and widened if there is a @p stroker.
Stencil rasterize(FT_GlyphSlot slot, double x, FT_Stroker stroker, const Paint &paint)
{
  FT_Glyph copy = nullptr;
  check(FT_Get_Glyph(slot, &copy));
  Glyph glyph(copy);
  if (stroker != nullptr)
    replace(glyph, [&](FT_Glyph *g) { return FT_Glyph_StrokeBorder(g, stroker, 0, 0); });
  const double column = std::floor(x);
  FT_Vector shift{fixed(x - column), 0};
  replace(glyph,
          [&](FT_Glyph *g) { return FT_Glyph_To_Bitmap(g, FT_RENDER_MODE_NORMAL, &shift, 0); });

  const auto &image = *reinterpret_cast<FT_BitmapGlyph>(glyph.get());
  const FT_Bitmap &bitmap = image.bitmap;
  const int left = int(column) + image.left;
  Stencil shape{{left, -image.top, left + int(bitmap.width), int(bitmap.rows) - image.top},
                {},
                paint,
                stroker != nullptr};
  for (std::ptrdiff_t row = 0; row < bitmap.rows; ++row)
    shape.coverage.insert(shape.coverage.end(), bitmap.buffer + row * bitmap.pitch,
                          bitmap.buffer + row * bitmap.pitch + bitmap.width);
  return shape;
}

double advance(FT_Face face, FT_UInt glyph)
{
  FT_Fixed units = 0;
  check(FT_Get_Advance(face, glyph, FT_LOAD_NO_SCALE, &units));
  return double(units) / face->units_per_EM;
}
} // namespace

struct Font::Handles
{
  std::unique_ptr<FT_LibraryRec_, Release<FT_Done_FreeType>> library;
  std::unique_ptr<FT_FaceRec, Release<FT_Done_Face>> face;
  std::unique_ptr<FT_StrokerRec_, Release<FT_Stroker_Done>> stroker;
};

Font::Font() : handles(std::make_unique<Handles>())
{
  FT_Library library = nullptr;
  check(FT_Init_FreeType(&library));
  handles->library.reset(library);

  FT_Face face = nullptr;
  const std::string_view file = embedded_font();
  check(FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte *>(file.data()),
                           static_cast<FT_Long>(file.size()), 0, &face));
  handles->face.reset(face);
  check(FT_IS_SCALABLE(face) ? FT_Err_Ok : FT_Err_Invalid_Outline);

  FT_Stroker stroker = nullptr;
  check(FT_Stroker_New(library, &stroker));
  handles->stroker.reset(stroker);
}

Font::~Font() = default;

std::vector<double> Font::ends(std::u32string_view text) const
{
  FT_Face face = handles->face.get();
  std::vector<double> result;
  FT_UInt previous = 0;
  double x = 0;
  for (const char32_t character : text)
  {
    const FT_UInt glyph = FT_Get_Char_Index(face, character);
    FT_Vector kerning{};
    check(FT_Get_Kerning(face, previous, glyph, FT_KERNING_UNSCALED, &kerning));
    x += double(kerning.x) / face->units_per_EM + advance(face, glyph);
    result.push_back(x);
    previous = glyph;
  }
  return result;
}

Drawing Font::draw(std::u32string_view text, double size, const Paint &ink, double rim_width,
                   const Paint &rim) const
{
  FT_Face face = handles->face.get();
  FT_Stroker stroker = handles->stroker.get();
  check(FT_Set_Char_Size(face, 0, fixed(size), 72, 72));
  FT_Stroker_Set(stroker, fixed(rim_width), FT_STROKER_LINECAP_ROUND, FT_STROKER_LINEJOIN_ROUND, 0);

  // Small text needs its stems on the pixel rows; large text looks best as it was designed.
  constexpr double least_unhinted_size = 20;
  const FT_Int32 flags =
      FT_LOAD_NO_BITMAP | (size < least_unhinted_size ? FT_LOAD_TARGET_LIGHT : FT_LOAD_NO_HINTING);
  const std::vector<double> end = ends(text);
  Drawing line;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const FT_UInt glyph = FT_Get_Char_Index(face, text[i]);
    const double x = size * (end[i] - advance(face, glyph));
    check(FT_Load_Glyph(face, glyph, flags));
    if (face->glyph->outline.n_points == 0)
      continue;
    line.add(rasterize(face->glyph, x, stroker, rim));
    line.add(rasterize(face->glyph, x, nullptr, ink));
  }
  return line;
}
} // namespace dealii_raycast::detail
