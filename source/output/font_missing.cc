#include "output/font.h"

// Stands in for font.cc without FreeType, when check_annotations() lets no text through.
namespace dealii_raycast::detail
{
struct Font::Handles
{
};

Font::Font() = default;
Font::~Font() = default;

std::vector<double> Font::ends(std::u32string_view text) const
{
  return std::vector<double>(text.size());
}

Drawing Font::draw(std::u32string_view /*text*/, double /*size*/, const Paint & /*ink*/,
                   double /*rim_width*/, const Paint & /*rim*/) const
{
  return {};
}
} // namespace dealii_raycast::detail
