#include "scene/stored/heads.hpp"

#include <algorithm>
#include <array>

namespace dynmesh::scene {
namespace {

constexpr std::size_t object_kinds = static_cast<std::size_t>(ObjectKind::instance) + 1;

void require_valid(bool holds, const char* what) {
  if (!holds) throw_damaged(std::string("its scene has an invalid ") + what);
}

template <class Stream>
class SceneLayout {
 public:
  SceneLayout(Stream& stream, MemoryLimit memory) : stream_(stream), memory_(memory) {}

  void code(StoredScene& stored) {
    Scene& scene = stored.scene;
    stream_.number(scene.transformed, 1, "the transform flag");
    stream_.number(stored.block_samples, most_block_samples, "the length of a block");
    for (Sampling& sampling : counted(scene.samplings, most_samplings)) {
      stream_.fixed(sampling.period);
      for (double& time : counted(sampling.times, most_samples)) stream_.fixed(time);
      require_valid(sampling.is_valid(), "sampling");
    }
    for (Timing& timing : counted(scene.timings, most_objects)) {
      index(timing.sampling, scene.samplings.size());
      stream_.number(timing.count, most_samples, "the number of samples");
      require_valid(timing.count > 0 && stored.block_samples > 0, "timing");
    }
    for (Transform& transform : counted(scene.transforms, most_objects)) {
      index(transform.timing, scene.timings.size());
      for (Operation& operation : counted(transform.operations, most_operations))
        tool_field(stream_, operation, Operation::pose, "transform operation");
    }
    code_shapes(stored);
    code_nodes(scene);
  }

 private:
  /// Codes the length of a list. Each item takes at least a byte, except for the top node.
  template <class Item>
  std::vector<Item>& counted(std::vector<Item>& items, std::uint64_t most) {
    std::size_t count = items.size();
    stream_.number(count, most, "the length of a scene's list");
    if constexpr (Stream::reading) require_valid(count <= stream_.remaining() + 1, "list");
    memory_.check(held_ += count * sizeof(Item), "the scene");
    items.resize(count);
    return items;
  }

  void index(std::uint32_t& value, std::size_t count) {
    stream_.number(value, no_index, "an index");
    require_valid(value < count, "index");
  }

  void code_shapes(StoredScene& stored) {
    std::vector<Shape>& shapes = counted(stored.scene.shapes, most_objects);
    stored.places.resize(shapes.size());
    std::vector<const Shape*> leaders;
    for (std::size_t number = 0; number < shapes.size(); ++number) {
      Shape& shape = shapes[number];
      ShapePlace& place = stored.places[number];
      index(place.track, leaders.size() + 1);
      if (place.track == leaders.size()) {
        index(shape.timing, stored.scene.timings.size());
        stream_.number(shape.changing, 1, "the flag for changing faces");
        leaders.push_back(&shape);
      } else {
        shape = *leaders[place.track];
        require_valid(!shape.changing, "track");
      }
      stream_.number(place.size.vertices, limits::vertices, "the number of vertices");
      for (std::uint32_t* const count : {&place.size.elements, &place.size.uvs, &place.size.statements})
        stream_.number(*count, limits::corners, "the size of an object");
    }
    stored.tracks = static_cast<std::uint32_t>(leaders.size());
  }

  void code_nodes(Scene& scene) {
    std::vector<Node>& nodes = counted(scene.nodes, most_objects);
    require_valid(!nodes.empty(), "tree");
    std::array<std::string, object_kinds> latest;
    std::vector<std::uint32_t> ancestors{0};
    for (std::uint32_t number = 1; number < nodes.size(); ++number) {
      Node& node = nodes[number];
      auto depth = static_cast<std::uint32_t>(std::find(ancestors.begin(), ancestors.end(), node.parent) -
                                              ancestors.begin());
      index(depth, std::min<std::size_t>(ancestors.size(), most_depth));
      ancestors.resize(depth + 1);
      node.parent = ancestors.back();
      ancestors.push_back(number);
      tool_field(stream_, node.kind, ObjectKind::instance, "kind of object");
      stream_.number(node.visibility, 2, "the visibility");
      const std::size_t targets = node.kind == ObjectKind::instance    ? nodes.size()
                                  : node.kind == ObjectKind::transform ? scene.transforms.size()
                                  : is_geometry(node.kind)             ? scene.shapes.size()
                                                                       : 0;
      std::uint32_t target = node.target + 1;
      index(target, targets + 1);
      node.target = target - 1;
      require_valid(target > 0 || node.kind != ObjectKind::instance, "instance");
      code_name(node.name, latest[static_cast<std::size_t>(node.kind)]);
    }
  }

  /// Exporters number their objects, so a name borrows its start and its end from the last of its kind.
  void code_name(std::string& name, std::string& similar) {
    std::size_t start =
        std::mismatch(name.begin(), name.end(), similar.begin(), similar.end()).first - name.begin();
    const auto taken = static_cast<std::ptrdiff_t>(start);
    std::size_t end =
        std::mismatch(name.rbegin(), name.rend() - taken, similar.rbegin(), similar.rend() - taken).first -
        name.rbegin();
    ByteSpan middle(reinterpret_cast<const std::uint8_t*>(name.data()) + start, name.size() - start - end);
    stream_.number(start, similar.size(), "the start of a name");
    stream_.number(end, similar.size() - start, "the end of a name");
    stream_.block(middle);
    similar.replace(start, similar.size() - start - end, std::string(middle.begin(), middle.end()));
    require_valid(similar.size() <= most_name_bytes, "name");
    memory_.check(held_ += similar.size(), "the scene");
    name = similar;
  }

  Stream& stream_;
  MemoryLimit memory_;
  std::uint64_t held_ = 0;
};

}  // namespace

Bytes write_scene(StoredScene stored) {
  ByteWriter writer;
  SceneLayout<ByteWriter>(writer, {}).code(stored);
  return writer.finish();
}

StoredScene read_scene(ByteSpan bytes, MemoryLimit memory) {
  ByteReader reader(bytes);
  StoredScene stored;
  SceneLayout<ByteReader>(reader, memory).code(stored);
  require_valid(reader.remaining() == 0, "length");
  return stored;
}

}  // namespace dynmesh::scene
