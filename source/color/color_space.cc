#include "color/color_space.h"

// The constants are those of VTK, rounded as it rounds them, so that a preset looks as in ParaView.
namespace dealii_raycast::detail
{
namespace
{
using Triple = std::array<double, 3>;

constexpr double half_turn = 3.14159265358979323846;
constexpr Vec3 white_point{0.9505, 1, 1.089};

Triple between(const Triple &a, const Triple &b, double w)
{
  return {a[0] + w * (b[0] - a[0]), a[1] + w * (b[1] - a[1]), a[2] + w * (b[2] - a[2])};
}

/// Hue in turns, saturation and value.
Triple to_hsv(const Rgb &rgb)
{
  const std::size_t top = std::max_element(rgb.begin(), rgb.end()) - rgb.begin();
  const double chroma = rgb[top] - *std::min_element(rgb.begin(), rgb.end());
  if (chroma == 0)
    return {0, 0, rgb[top]};
  const double hue = (2.0 * double(top) + (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / chroma) / 6;
  return {hue < 0 ? hue + 1 : hue, chroma / rgb[top], rgb[top]};
}

Rgb from_hsv(const Triple &hsv)
{
  const auto channel = [&](double own_hue)
  {
    const double sixths_away = 6 * std::abs(std::remainder(hsv[0] - own_hue, 1.0));
    return hsv[2] * (1 - hsv[1] * std::clamp(sixths_away - 1, 0.0, 1.0));
  };
  return {channel(0), channel(1.0 / 3), channel(2.0 / 3)};
}

/// In shares of the white point. The numbers here and in from_xyz() are those that define sRGB.
Vec3 to_xyz(const Rgb &rgb)
{
  const auto decode = [](double c)
  { return c > 0.04045 ? std::pow((c + 0.055) / 1.055, 2.4) : c / 12.92; };
  const Vec3 light{decode(rgb[0]), decode(rgb[1]), decode(rgb[2])};
  return {dot({0.4124, 0.3576, 0.1805}, light) / white_point.x,
          dot({0.2126, 0.7152, 0.0722}, light) / white_point.y,
          dot({0.0193, 0.1192, 0.9505}, light) / white_point.z};
}

/// A colour that is too bright for sRGB is dimmed as a whole, and negative channels are cut off.
Rgb from_xyz(const Vec3 &shares)
{
  const auto encode = [](double c)
  { return c > 0.0031308 ? 1.055 * std::pow(c, 1 / 2.4) - 0.055 : 12.92 * std::max(c, 0.0); };
  const Vec3 xyz = times(white_point, shares);
  const Rgb rgb{encode(dot({3.2406, -1.5372, -0.4986}, xyz)),
                encode(dot({-0.9689, 1.8758, 0.0415}, xyz)),
                encode(dot({0.0557, -0.2040, 1.0570}, xyz))};
  const double excess = std::max({1.0, rgb[0], rgb[1], rgb[2]});
  return {rgb[0] / excess, rgb[1] / excess, rgb[2] / excess};
}

/// The numbers here and in to_lab() are those that define CIELAB.
Rgb from_lab(const Triple &lab)
{
  const auto expand = [](double f)
  { return f * f * f > 0.008856 ? f * f * f : (f - 16.0 / 116) / 7.787; };
  const double y = (lab[0] + 16) / 116;
  return from_xyz({expand(y + lab[1] / 500), expand(y), expand(y - lab[2] / 200)});
}

/// ProLab (Konovalenko and others, 2021) is a projective map of XYZ. So its straight lines are
/// those of XYZ, and its denominator alone sets the pace along them.
Rgb blend_in_prolab(const Vec3 &from, const Vec3 &to, double w)
{
  constexpr Vec3 denominator{0.7554, 3.8666, 1.6739};
  const double a = (1 - w) / (1 + dot(denominator, from)), b = w / (1 + dot(denominator, to));
  return from_xyz((1 / (a + b)) * (a * from + b * to));
}

/// CIELAB in polar coordinates, with both angles in radians. The thresholds from here to diverge()
/// define the space "Diverging": with others, a preset would not have its colours in ParaView.
struct Msh
{
  double magnitude = 0, saturation = 0, hue = 0;

  bool vivid() const { return saturation > 0.05; }
};

Msh to_msh(const Rgb &rgb)
{
  const auto [l, a, b] = to_lab(rgb);
  const double magnitude = norm({l, a, b});
  const double saturation = magnitude > 1e-3 ? std::atan2(std::hypot(a, b), l) : 0;
  return {magnitude, saturation, saturation > 1e-3 ? std::atan2(b, a) : 0};
}

/// The hue that a grey of the given magnitude takes, for an even change on the way to @p vivid.
double borrowed_hue(const Msh &vivid, double magnitude)
{
  if (vivid.magnitude >= magnitude - 0.1)
    return vivid.hue;
  const double ratio = magnitude / vivid.magnitude;
  const double spin = vivid.saturation / std::sin(vivid.saturation) * std::sqrt(ratio * ratio - 1);
  return vivid.hue > -0.3 * half_turn ? vivid.hue + spin : vivid.hue - spin;
}

Rgb diverge(Msh from, Msh to, double w)
{
  const double hue_gap = std::abs(std::remainder(to.hue - from.hue, 2 * half_turn));
  if (from.vivid() && to.vivid() && hue_gap > 0.33 * half_turn)
  {
    const Msh white{std::max({88.0, from.magnitude, to.magnitude}), 0, 0};
    (w < 0.5 ? to : from) = white;
    w = w < 0.5 ? 2 * w : 2 * w - 1;
  }
  if (to.vivid() && !from.vivid())
    from.hue = borrowed_hue(to, from.magnitude);
  else if (from.vivid() && !to.vivid())
    to.hue = borrowed_hue(from, to.magnitude);
  else
    to.hue = from.hue + std::remainder(to.hue - from.hue, 2 * half_turn);

  const auto [m, s, h] = between({from.magnitude, from.saturation, from.hue},
                                 {to.magnitude, to.saturation, to.hue}, w);
  return from_lab({m * std::cos(s), m * std::sin(s) * std::cos(h), m * std::sin(s) * std::sin(h)});
}
} // namespace

Lab to_lab(const Rgb &rgb)
{
  const auto compress = [](double t)
  { return t > 0.008856 ? std::cbrt(t) : 7.787 * t + 16.0 / 116; };
  const Vec3 xyz = to_xyz(rgb);
  const double x = compress(xyz.x), y = compress(xyz.y), z = compress(xyz.z);
  return {116 * y - 16, 500 * (x - y), 200 * (y - z)};
}

Rgb blend(ColorSpace space, const Rgb &from, const Rgb &to, double weight)
{
  switch (space)
  {
  case ColorSpace::rgb:
    return between(from, to, weight);
  case ColorSpace::hsv:
  case ColorSpace::wrapped_hsv:
  {
    const Triple a = to_hsv(from);
    Triple b = to_hsv(to);
    if (space == ColorSpace::wrapped_hsv && std::abs(b[0] - a[0]) > 0.5)
      b[0] += b[0] > a[0] ? -1 : 1;
    return from_hsv(between(a, b, weight));
  }
  case ColorSpace::lab:
  case ColorSpace::ciede2000:
    return from_lab(between(to_lab(from), to_lab(to), weight));
  case ColorSpace::prolab:
    return blend_in_prolab(to_xyz(from), to_xyz(to), weight);
  case ColorSpace::diverging:
    return diverge(to_msh(from), to_msh(to), weight);
  case ColorSpace::step:
    break;
  }
  return to;
}
} // namespace dealii_raycast::detail
