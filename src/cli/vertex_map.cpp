#include "cli/vertex_map.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iomanip>
#include <string>

#include "cli/flags.hpp"
#include "cli/paths.hpp"
#include "platform/process.hpp"

namespace dynmesh::cli {

namespace fs = std::filesystem;

std::vector<std::uint32_t> read_vertex_map(const fs::path& path, std::uint32_t vertex_count) {
  std::ifstream file(path);
  if (!file) throw Error(ErrorCode::io, path.string() + ": cannot open: " + std::strerror(errno));
  std::vector<std::uint32_t> map;
  std::vector<bool> seen(vertex_count);
  constexpr int longest_word = 32;
  for (std::string word; file >> std::setw(longest_word) >> word;) {
    try {
      const std::uint32_t vertex = parse_count(word, 0, vertex_count - 1);
      if (seen[vertex]) throw Error("vertex " + word + " is listed twice");
      seen[vertex] = true;
      map.push_back(vertex);
    } catch (const Error& error) {
      throw Error(path.string() + ":" + std::to_string(map.size() + 1) + ": " + error.what());
    }
  }
  if (file.bad()) throw Error(ErrorCode::io, path.string() + ": cannot read: " + std::strerror(errno));
  if (map.size() != vertex_count) {
    throw Error(path.string() + ": lists " + std::to_string(map.size()) + " vertices, but the original has " +
                std::to_string(vertex_count));
  }
  return map;
}

void VertexMapOutput::commit_with(OutputFile& dmc, std::span<const std::uint32_t> map) {
  std::string text;
  for (const std::uint32_t index : map) text.append(std::to_string(index)).push_back('\n');
  dmc.stream().flush();
  file_.stream() << text << std::flush;

  const Uninterrupted uninterrupted;
  std::error_code ignored;
  const fs::path target = fs::weakly_canonical(path_, ignored);
  const fs::path earlier = target.string() + "." + std::to_string(process_id()) + ".old";
  const bool on_disk = !is_standard_stream(path_) && !fs::is_other(target, ignored);
  const bool kept = on_disk && fs::copy_file(target, earlier, ignored);
  bool replaced = false;
  try {
    file_.commit();
    replaced = on_disk;
    dmc.commit();
  } catch (...) {
    if (replaced && kept) fs::rename(earlier, target, ignored);
    if (replaced != kept) fs::remove(kept ? earlier : target, ignored);
    throw;
  }
  if (kept) fs::remove(earlier, ignored);
}

}  // namespace dynmesh::cli
