#include "platform/glob.hpp"

#include <glob.h>

namespace dynmesh {

std::vector<std::filesystem::path> glob_matches(const std::filesystem::path& pattern) {
  glob_t found{};
  const int failure = glob(pattern.c_str(), 0, nullptr, &found);
  std::vector<std::filesystem::path> matches(found.gl_pathv,
                                             found.gl_pathv + (failure == 0 ? found.gl_pathc : 0));
  globfree(&found);
  return matches;
}

}  // namespace dynmesh
