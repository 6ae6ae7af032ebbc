// Alembic archives. One that can be encoded losslessly must come back the same.
#include <sys/mman.h>

#include "alembic/archives.hpp"
#include "file_formats/alembic/alembic.hpp"
#include "support/temp_folder.hpp"

namespace {

using namespace dynmesh;

/// A small archive may claim millions of samples; going through them all finds nothing new.
constexpr std::uint32_t most_samples = 40;

bool is_small(const std::filesystem::path& path) {
  const alembic::ArchiveReader reader(File::open_for_reading(path), {1U << 24});
  const alembic::Archive archive = read_tree(reader);
  place_nodes(bind_nodes(archive, reader).scene, reader.memory());
  std::uint32_t most = 0;
  for_each_object(archive.top, [&](const alembic::Object& object) {
    for_each_leaf(object.properties,
                  [&](const alembic::Property& property) { most = std::max(most, property.timing.count); });
  });
  return most <= most_samples;
}

void play(const std::filesystem::path& path) {
  ReadOptions options;
  options.changing_faces = options.own_normals = true;
  const auto source = open_alembic(path, options);
  for (Frame frame; source->read(frame);) {
    const Mesh& mesh = mesh_of(source->info(), frame);
    if (frame.positions.size() != 3 * std::size_t{mesh.vertex_count}) std::abort();
    if (std::any_of(mesh.corners.begin(), mesh.corners.end(),
                    [&](auto vertex) { return vertex >= mesh.vertex_count; }))
      std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const TempFolder folder;
  File input(memfd_create("archive", 0), "create", "file");
  input.write({reinterpret_cast<const char*>(data), size});
  const std::filesystem::path path = "/proc/self/fd/" + std::to_string(input.descriptor());
  EncodeSettings settings;
  settings.lossless = true;
  settings.threads = 1;
  std::string file;
  try {
    if (!is_small(path)) return 0;
    play(path);
    file = test::encode_archive(path, settings);
  } catch (const Error&) {
    return 0;
  }
  if (test::decode_archive(file, folder / "back.abc") != test::contents_of(path)) std::abort();
  return 0;
}
