#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace dealii_raycast::detail
{
inline constexpr char32_t replacement_character = 0xfffd;

inline bool is_character(char32_t code)
{
  return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/// The character at @p at, which moves past it. If the bytes there are not UTF-8, it moves by one.
inline std::optional<char32_t> next_character(std::string_view text, std::size_t &at)
{
  const char32_t lead = static_cast<unsigned char>(text[at++]);
  if (lead < 0x80)
    return lead;
  const std::size_t n_more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  if (lead < 0xc0 || lead > 0xf7 || at + n_more > text.size())
    return std::nullopt;
  char32_t code = lead & (0x3fU >> n_more);
  for (const char byte : text.substr(at, n_more))
  {
    if ((byte & 0xc0) != 0x80)
      return std::nullopt;
    code = code << 6 | (byte & 0x3f);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (code < least[n_more] || !is_character(code))
    return std::nullopt;
  at += n_more;
  return code;
}

inline void append_character(std::string &text, char32_t code)
{
  const unsigned int n_more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead[n_more] | code >> 6 * n_more);
  for (unsigned int i = n_more; i-- > 0;)
    text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

/// Bytes that are not UTF-8 become the replacement character.
inline std::u32string to_characters(std::string_view text)
{
  std::u32string characters;
  for (std::size_t at = 0; at < text.size();)
    characters += next_character(text, at).value_or(replacement_character);
  return characters;
}

/// @p text as one line of valid UTF-8: control characters become blanks.
inline std::string printable(std::string_view text)
{
  std::string line;
  for (const char32_t code : to_characters(text))
    append_character(line, code < 0x20 || code == 0x7f ? U' ' : code);
  return line;
}
} // namespace dealii_raycast::detail
