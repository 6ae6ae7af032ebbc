#include "scene/picked_objects.hpp"

#include <algorithm>
#include <utility>

#include "exact/channels.hpp"
#include "scene/mesh_parts.hpp"
#include "scene/selection.hpp"

namespace dynmesh::scene {
namespace {

/// Numbers what `indices` use from 0, in the old order, and returns the old numbers.
std::vector<std::uint32_t> compact(std::vector<std::uint32_t>& indices) {
  std::vector<std::uint32_t> used = indices;
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), std::lower_bound(used.begin(), used.end(), no_index)), used.end());
  for (std::uint32_t& index : indices) {
    if (index != no_index)
      index = static_cast<std::uint32_t>(std::lower_bound(used.begin(), used.end(), index) - used.begin());
  }
  return used;
}

template <class T>
std::vector<T> gathered(const std::vector<T>& values, std::span<const std::uint32_t> rows,
                        std::size_t width = 1) {
  std::vector<T> result;
  if (values.empty()) return result;
  result.reserve(rows.size() * width);
  for (const std::size_t row : rows)
    result.insert(result.end(), &values[row * width], &values[row * width] + width);
  return result;
}

class PickedSource final : public FrameSource {
 public:
  PickedSource(std::unique_ptr<FrameSource> whole, std::vector<std::string> globs)
      : whole_(std::move(whole)), picked_(whole_->info(), std::move(globs)) {}

  const SequenceInfo& info() const override { return picked_.info(); }
  bool read(Frame& frame) override {
    if (!whole_->read(frame)) return false;
    picked_.apply(frame);
    return true;
  }

 private:
  std::unique_ptr<FrameSource> whole_;
  PickedObjects picked_;
};

}  // namespace

std::unique_ptr<FrameSource> pick_objects(std::unique_ptr<FrameSource> whole,
                                          std::vector<std::string> globs) {
  return std::make_unique<PickedSource>(std::move(whole), std::move(globs));
}

PickedObjects::PickedObjects(const SequenceInfo& whole, std::vector<std::string> globs)
    : globs_(std::move(globs)), info_(whole), first_(pick_part(whole.mesh)) {
  std::vector<std::string> names;
  for (const Statement& statement : whole.mesh.statements) {
    if (statement.kind == StatementKind::object) names.push_back(statement.text);
  }
  pick(globs_, names);
  info_.mesh = *first_.mesh;
}

PickedObjects::Part PickedObjects::pick_part(const Mesh& whole) const {
  Part part;
  Mesh& mesh = *part.mesh;
  part.whole_statements = whole.statements.size();
  bool picked = false;
  std::uint32_t next = 0;
  const auto state = [&](std::uint32_t index) {
    part.statements.push_back(index);
    mesh.statements.push_back(whole.statements[index]);
    mesh.statements.back().element = static_cast<std::uint32_t>(mesh.element_count());
  };
  // Materials and smoothing carry over from objects that are left out.
  std::vector<std::uint32_t> carried;
  for (std::uint32_t element = 0; element < whole.element_count(); ++element) {
    for (; next < whole.statements.size() && whole.statements[next].element <= element; ++next) {
      const Statement& statement = whole.statements[next];
      if (statement.kind == StatementKind::object) {
        picked = std::any_of(globs_.begin(), globs_.end(),
                             [&](const auto& glob) { return picks(glob, statement.text); });
      }
      std::erase_if(carried,
                    [&](std::uint32_t index) { return whole.statements[index].kind == statement.kind; });
      if (picked || statement.kind == StatementKind::material_library) {
        state(next);
      } else if (statement.kind == StatementKind::material || statement.kind == StatementKind::smoothing) {
        carried.push_back(next);
      }
    }
    if (!picked) continue;
    for (const std::uint32_t index : std::exchange(carried, {})) state(index);
    part.elements.push_back(element);
    mesh.add_element(whole.kinds[element], whole.element(element));
    for (std::uint32_t corner = whole.starts[element]; corner < whole.starts[element + 1]; ++corner)
      part.corners.push_back(corner);
  }
  part.vertices = compact(mesh.corners);
  mesh.vertex_count = static_cast<std::uint32_t>(part.vertices.size());
  mesh.corner_uvs = gathered(whole.corner_uvs, part.corners);
  part.uvs = compact(mesh.corner_uvs);
  // Each vertex numbers its fans in the order of their use, and may have lost some.
  mesh.corner_fans = gathered(whole.corner_fans, part.corners);
  std::vector<std::vector<std::uint32_t>> fans(mesh.corner_fans.empty() ? 0 : mesh.vertex_count);
  for (std::size_t corner = 0; corner < mesh.corner_fans.size(); ++corner) {
    std::uint32_t& fan = mesh.corner_fans[corner];
    if (fan == no_index) continue;
    std::vector<std::uint32_t>& seen = fans[mesh.corners[corner]];
    const auto number = static_cast<std::uint32_t>(std::find(seen.begin(), seen.end(), fan) - seen.begin());
    if (number == seen.size()) seen.push_back(fan);
    fan = number;
  }
  const auto cut = [](const Channel& channel, std::span<const std::uint32_t> rows) {
    return Channel{channel.kind, channel.type, channel.name, channel.width,
                   gathered(channel.values, rows, channel.width)};
  };
  for (const Channel& channel : whole.channels)
    mesh.channels.push_back(cut(channel, is_per_corner(whole, channel) ? part.uvs : part.vertices));
  for (const Channel& channel : whole.element_channels)
    mesh.element_channels.push_back(cut(channel, part.elements));
  mesh.materials = whole.materials;
  mesh.property_order = whole.property_order;
  mesh.frame_rate = whole.frame_rate;
  return part;
}

void PickedObjects::apply(Frame& frame) {
  if (frame.mesh && frame.mesh != later_source_) {
    later_ = pick_part(*frame.mesh);
    later_source_ = frame.mesh;
  }
  const Part& part = frame.mesh ? later_ : first_;
  const Mesh& mesh = *part.mesh;
  if (frame.mesh) frame.mesh = part.mesh;
  frame.positions = gathered(frame.positions, part.vertices, 3);
  frame.normals = gathered(frame.normals, mesh.corner_fans.empty() ? part.vertices : part.corners, 3);
  for (std::size_t index = 0; index < frame.channels.size(); ++index) {
    const Channel& channel = mesh.channels[index];
    frame.channels[index] = gathered(frame.channels[index],
                                     is_per_corner(mesh, channel) ? part.uvs : part.vertices, channel.width);
  }
  for (std::size_t index = 0; index < frame.element_channels.size(); ++index)
    frame.element_channels[index] =
        gathered(frame.element_channels[index], part.elements, mesh.element_channels[index].width);
  if (!frame.statements) return;
  if (frame.statements->size() != part.whole_statements) return frame.statements.reset();
  frame.statements = gathered(*frame.statements, part.statements);
  for (std::size_t index = 0; index < part.statements.size(); ++index)
    (*frame.statements)[index].element = mesh.statements[index].element;
}

}  // namespace dynmesh::scene
