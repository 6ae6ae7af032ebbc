#include "exact/text_pool.hpp"
#include "file_formats/alembic/carried/pages.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

template <class Stream>
class TreeLayout {
 public:
  TreeLayout(Stream& stream, MemoryLimit memory) : stream_(stream), memory_(memory) {}

  void code_tree(Archive& archive) {
    samplings_ = archive.samplings.size();
    stream_.number(archive.version, no_index, "the library's version");
    bool hinted = !archive.sample_hints.empty();
    stream_.number(hinted, 1, "the flag for sample counts");
    archive.sample_hints.resize(hinted ? samplings_ : 0);
    for (std::uint32_t& hint : archive.sample_hints) stream_.number(hint, no_index, "a sample count");
    for_each_object(archive.top, [&](Object& object) {
      text(object.metadata);
      members(object.properties, 0);
    });
  }

  void code_origins(std::span<Leaf> leaves) {
    for (Leaf& leaf : leaves) {
      tool_field(stream_, leaf.origin.source, Source::uv_rows, "source of a property");
      stream_.number(leaf.origin.argument, most_properties, "the argument of a source");
    }
  }

 private:
  void text(std::string& value) {
    ByteSpan bytes = bytes_of<char>(value);
    stream_.block(bytes);
    if constexpr (Stream::reading) value.assign(bytes.begin(), bytes.end());
  }

  void members(Property& compound, std::uint32_t depth) {
    std::size_t count = compound.members.size();
    stream_.number(count, depth > scene::most_depth ? 0 : most_properties - properties_,
                   "the number of properties");
    properties_ += count;
    memory_.check(held_ += count * sizeof(Property), "the archive's tree");
    compound.members.resize(count);
    for (Property& member : compound.members) {
      text(member.name);
      text(member.metadata);
      stream_.number(member.kind, 2, "the kind of a property");
      if (member.kind == PropertyKind::compound) {
        members(member, depth + 1);
        continue;
      }
      stream_.number(member.type, static_cast<std::uint64_t>(ValueType::wide_string),
                     "the type of a property");
      stream_.number(member.extent, 255, "an extent");
      stream_.number(member.timing.sampling, samplings_ - 1, "a property's sampling");
      stream_.number(member.timing.count, scene::most_samples, "the number of a property's samples");
      // Each sample takes time to write, even where it repeats and takes no room.
      memory_.check(held_ += member.timing.count, "the archive's tree");
    }
  }

  Stream& stream_;
  MemoryLimit memory_;
  std::size_t samplings_ = 0;
  std::size_t properties_ = 0;
  std::uint64_t held_ = 0;
};

Object objects_of(const scene::Scene& scene) {
  Object top;
  // Depth first, only the ancestors of the next object are needed, and those have not moved.
  std::vector<Object*> objects{&top};
  for (const scene::Node& node : std::span(scene.nodes).subspan(1))
    objects.push_back(&objects[node.parent]->children.emplace_back(Object{node.name, ""}));
  return top;
}

}  // namespace

Bytes write_tree_page(Archive& archive, std::span<Leaf> leaves) {
  ByteWriter fields;
  TreeLayout layout(fields, {});
  layout.code_tree(archive);
  layout.code_origins(leaves);
  ByteWriter page;
  write_text_pool(page, {fields.bytes().begin(), fields.bytes().end()});
  return page.finish();
}

std::vector<Leaf> read_tree_page(ByteSpan page, const scene::Scene& scene, MemoryLimit memory,
                                 Archive& archive) {
  if (scene.samplings.empty()) throw_damaged("its scene has no time sampling");
  archive.samplings = scene.samplings;
  archive.top = objects_of(scene);
  ByteReader packed(page);
  const std::string pool = read_text_pool(packed, memory);
  ByteReader fields(bytes_of<char>(pool));
  TreeLayout layout(fields, memory);
  layout.code_tree(archive);
  std::vector<Leaf> leaves = leaves_of(archive);
  layout.code_origins(leaves);
  if (fields.remaining() > 0) throw_damaged("its list of properties is longer than its fields");
  return leaves;
}

}  // namespace dynmesh::alembic
