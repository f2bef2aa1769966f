#pragma once

#include <dealii_raycast/color.h>

#include <memory>
#include <string>

namespace dealii_raycast
{
namespace detail
{
struct ViewFileState;
}

/// A file of views, `.prm` or `.json`, for RaycastOutBase::add_views(). One rank reads it when the
/// views are rendered. Keep this object, or a copy, for the whole run: it remembers the last views
/// that worked, also if each step has a new RaycastOut.
class ViewFile
{
public:
  enum class Read
  {
    once,

    /// A mistake in the file as it is first read throws. After that, a mistake prints one warning,
    /// and the last good views stay.
    every_frame
  };

  /// Neither reads nor communicates. If the file holds other parameters too, @p subsection says
  /// where the views are, as in "Output/Pictures".
  explicit ViewFile(const std::string &filename, Read read = Read::once,
                    const std::string &subsection = "");

private:
  friend struct detail::Access;

  std::shared_ptr<detail::ViewFileState> state;
};
} // namespace dealii_raycast
