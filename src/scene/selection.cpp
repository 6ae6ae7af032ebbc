#include "scene/selection.hpp"

#include "base/quoted_text.hpp"
#include "dynmesh/error.hpp"

namespace dynmesh::scene {
namespace {

/// How many bytes at the start of `glob` match `letter`, or 0.
std::size_t match_letter(std::string_view glob, char letter) {
  if (glob[0] == '\\' && glob.size() > 1) return glob[1] == letter ? 2 : 0;
  const bool negated = glob.starts_with("[!");
  const std::size_t first = negated ? 2 : 1;
  const std::size_t close = glob[0] == '[' ? glob.find(']', first + 1) : std::string_view::npos;
  if (close == std::string_view::npos) return glob[0] == '?' || glob[0] == letter ? 1 : 0;
  bool found = false;
  for (std::size_t at = first; at < close; ++at) {
    const char low = glob[at];
    if (at + 2 < close && glob[at + 1] == '-') at += 2;
    found = found || (letter >= low && letter <= glob[at]);
  }
  return found != negated ? close + 1 : 0;
}

/// Whether `glob` matches `path` up to the end of one of its names.
bool matches_start(std::string_view glob, std::string_view path) {
  std::size_t after_star = std::string_view::npos;
  std::size_t star_end = 0;
  for (std::size_t in_glob = 0, in_path = 0;;) {
    if (in_glob == glob.size() && (in_path == path.size() || path[in_path] == '/')) return true;
    const bool more = in_glob < glob.size();
    if (more && glob[in_glob] == '*') {
      after_star = ++in_glob;
      star_end = in_path;
    } else if (const std::size_t used =
                   more && in_path < path.size() ? match_letter(glob.substr(in_glob), path[in_path]) : 0) {
      in_glob += used;
      ++in_path;
    } else if (after_star != std::string_view::npos && star_end < path.size()) {
      in_glob = after_star;
      in_path = ++star_end;
    } else {
      return false;
    }
  }
}

}  // namespace

bool picks(std::string_view glob, std::string_view path) {
  const bool rooted = glob.starts_with('/');
  if (rooted) glob.remove_prefix(1);
  if (glob.ends_with('/')) glob.remove_suffix(1);
  if (glob.empty()) return rooted;
  if (path.starts_with('/')) path.remove_prefix(1);
  while (!matches_start(glob, path)) {
    const std::size_t slash = path.find('/');
    if (rooted || slash == std::string_view::npos) return false;
    path.remove_prefix(slash + 1);
  }
  return true;
}

std::vector<bool> pick(std::span<const std::string> globs, std::span<const std::string> paths) {
  std::vector<bool> picked(paths.size(), globs.empty());
  for (const std::string& glob : globs) {
    bool any = false;
    for (std::size_t index = 0; index < paths.size(); ++index) {
      if (picks(glob, paths[index])) picked[index] = any = true;
    }
    if (any) continue;
    std::string known;
    for (std::size_t index = 0; index < std::min<std::size_t>(paths.size(), 3); ++index)
      known += (index > 0 ? ", " : "") + quoted_text(paths[index]);
    throw Error("no object matches " + quoted_text(glob) +
                (paths.empty() ? ", as it has no named objects" : "; its objects include " + known));
  }
  return picked;
}

}  // namespace dynmesh::scene
