#pragma once

#include "base/digest.h"
#include "comm/team.h"

#include <dealii_raycast/render_view.h>
#include <dealii_raycast/view_file.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// What the copies of a ViewFile share.
struct ViewFileState
{
  /// The views of the file as it was at one time.
  struct Version
  {
    std::vector<RenderView> views;
    std::vector<std::string> warnings;
    std::uint64_t contents = 0; ///< A hash of the file and of those that it names.
  };

  /// Calls @p draw with the file's views. If they cannot be read, or if it throws an Error, calls
  /// it with the last good ones and warns. Collective, and @p draw must throw on all ranks or none.
  void use_views(const Team &team,
                 const std::function<void(const std::vector<RenderView> &)> &draw);

  Digest digest() const;

  std::string filename, subsection;
  ViewFile::Read read = ViewFile::Read::once;
  std::optional<Version> good;
  std::optional<std::uint64_t> last_warning; ///< On rank 0, a hash of the edit and its mistake.
};
} // namespace dealii_raycast::detail
