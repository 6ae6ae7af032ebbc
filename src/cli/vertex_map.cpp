#include "cli/vertex_map.hpp"

#include <string>

#include "cli/paths.hpp"
#include "platform/process.hpp"

namespace dynmesh::cli {

namespace fs = std::filesystem;

void VertexMapOutput::add(const Run& run) {
  std::string text;
  if (run.first_frame > 0) text.append(run_keyword).append(" " + std::to_string(run.first_frame) + '\n');
  for (const std::uint32_t index : run.vertex_map) text.append(std::to_string(index)).push_back('\n');
  file_.stream() << text;
  empty_ = false;
}

void VertexMapOutput::commit_with(OutputFile& dmc) {
  dmc.stream().flush();
  file_.stream().flush();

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
