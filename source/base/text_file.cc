#include "base/text_file.h"

#include "base/error.h"
#include "base/utf8.h"
#include "base/words.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>

namespace dealii_raycast::detail
{
namespace
{
using namespace std::string_view_literals;

struct Encoding
{
  std::size_t unit = 1; ///< In bytes.
  bool big_endian = false;
  bool latin1 = false;
};

bool is_utf8(std::string_view bytes)
{
  for (std::size_t at = 0; at < bytes.size();)
    if (!next_character(bytes, at))
      return false;
  return true;
}

bool declares_latin1(std::string_view bytes)
{
  if (bytes.substr(0, 5) != "<?xml")
    return false;
  const std::string declaration = folded(bytes.substr(0, bytes.find('>')));
  const std::array names{"iso88591\""sv, "iso88591'"sv, "latin1"sv, "1252"sv};
  return std::any_of(names.begin(), names.end(),
                     [&](std::string_view name)
                     { return declaration.find(name) != std::string::npos; });
}

/// Our formats start with a byte-order mark or an ASCII character, whose zero bytes tell the rest.
Encoding encoding_of(std::string_view bytes)
{
  const auto has = [&](std::size_t at, std::string_view part)
  { return bytes.size() >= at && bytes.substr(at, part.size()) == part; };
  if (has(0, "\xff\xfe\0\0"sv) || has(1, "\0\0\0"sv))
    return {4, false};
  if (has(0, "\0\0\xfe\xff"sv) || has(0, "\0\0\0"sv))
    return {4, true};
  if (has(0, "\xff\xfe"sv) || has(1, "\0"sv))
    return {2, false};
  if (has(0, "\xfe\xff"sv) || has(0, "\0"sv))
    return {2, true};
  return {1, false, declares_latin1(bytes) && !is_utf8(bytes)};
}

std::optional<char32_t> next_unit(std::string_view bytes, std::size_t &at, const Encoding &encoding)
{
  if (at + encoding.unit > bytes.size())
  {
    at = bytes.size();
    return std::nullopt;
  }
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i)
    unit = unit << 8 | static_cast<unsigned char>(
                           bytes[at + (encoding.big_endian ? i : encoding.unit - 1 - i)]);
  at += encoding.unit;
  return unit;
}

std::optional<char32_t> next_code(std::string_view bytes, std::size_t &at, const Encoding &encoding)
{
  if (encoding.unit == 1 && !encoding.latin1)
    return next_character(bytes, at);
  const std::optional<char32_t> unit = next_unit(bytes, at, encoding);
  if (!unit || (encoding.latin1 && *unit >= 0x80 && *unit < 0xa0))
    return std::nullopt;
  if (encoding.unit == 2 && *unit >= 0xd800 && *unit < 0xdc00)
  {
    const char32_t low = next_unit(bytes, at, encoding).value_or(0);
    if (low >= 0xdc00 && low < 0xe000)
      return 0x10000 + ((*unit - 0xd800) << 10) + (low - 0xdc00);
  }
  return is_character(*unit) ? unit : std::nullopt;
}
} // namespace

std::string decode_text(const std::string &bytes, const std::string &file, BadBytes bad_bytes)
{
  const Encoding encoding = encoding_of(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.unit);
  char32_t previous = 0;
  for (std::size_t at = 0; at < bytes.size();)
  {
    const char32_t code = next_code(bytes, at, encoding).value_or(0);
    if (code == 0 && bad_bytes == BadBytes::refuse)
      throw Error(place_in_file(file, line_at(text, text.size())) + "These bytes are not UTF-" +
                  std::to_string(8 * encoding.unit) + " text. Save the file as UTF-8.");
    const bool is_mark = code == 0xfeff && text.empty();
    if (code == 0)
      text += bad_byte_mark;
    else if (!is_mark && (code != '\n' || previous != '\r'))
      append_character(text, code == '\r' ? U'\n' : code);
    previous = code;
  }
  return text;
}

std::string read_file(const std::string &file, std::size_t max_size)
{
  const auto failure = [&](const std::string &cause)
  { return Error("Cannot read \"" + file + "\": " + cause + "."); };

  std::error_code fault;
  const std::filesystem::file_status status = std::filesystem::status(file, fault);
  if (fault)
    throw failure(fault.message());
  // Opening a pipe could wait for ever.
  if (!is_regular_file(status))
    throw failure(is_directory(status) ? "It is a folder" : "It is not a regular file");
  const std::uintmax_t size = std::filesystem::file_size(file, fault);
  if (fault)
    throw failure(fault.message());
  if (size > max_size)
    throw failure("It has " + std::to_string(size) + " bytes, and the limit is " +
                  std::to_string(max_size));

  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw failure(std::generic_category().message(errno));
  std::string bytes(size, '\0');
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
    throw failure("It changed or failed while it was being read");
  return bytes;
}

std::string read_text_file(const std::string &file, std::size_t max_size)
{
  return decode_text(read_file(file, max_size), file);
}

std::size_t line_at(std::string_view text, std::size_t offset)
{
  text = text.substr(0, offset);
  return 1 + std::count(text.begin(), text.end(), '\n');
}

std::string place_in_file(const std::string &file, std::size_t line)
{
  return "\"" + file + "\", line " + std::to_string(line) + ": ";
}
} // namespace dealii_raycast::detail
