#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace dealii_raycast::detail
{
inline constexpr std::size_t max_text_file_size = std::size_t(16) << 20;

/// What becomes of bytes that are no text.
enum class BadBytes
{
  refuse, ///< An Error names the file and the line.
  mark    ///< They become `bad_byte_mark`, for a reader that needs only parts of the text.
};

/// U+FFFF, which Unicode leaves to the inner use of programs.
inline constexpr std::string_view bad_byte_mark = "\xef\xbf\xbf";

/// Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark and with any line ends, into
/// UTF-8 with "\n".
std::string decode_text(const std::string &bytes, const std::string &file,
                        BadBytes bad_bytes = BadBytes::refuse);

/// The bytes of a regular file. Throws an Error if it cannot be read or has more than @p max_size.
std::string read_file(const std::string &file, std::size_t max_size = max_text_file_size);

/// decode_text() of read_file(). Does not communicate.
std::string read_text_file(const std::string &file, std::size_t max_size = max_text_file_size);

/// The line, counted from one, of the byte at @p offset.
std::size_t line_at(std::string_view text, std::size_t offset);

/// The start of a message about a fault in a file.
std::string place_in_file(const std::string &file, std::size_t line);
} // namespace dealii_raycast::detail
