#include "encode/attributes/dropping.hpp"

#include <algorithm>
#include <utility>

#include "attributes/rules.hpp"
#include "exact/invariants.hpp"

namespace dynmesh {
namespace {

template <class Item>
void erase_flagged(std::vector<Item>& items, const std::vector<bool>& flags) {
  if (items.empty()) return;
  if (items.size() != flags.size()) throw Error("invalid mesh: a frame has other channels than the mesh");
  for (std::size_t index = items.size(); index-- > 0;) {
    if (flags[index]) items.erase(items.begin() + static_cast<std::ptrdiff_t>(index));
  }
}

}  // namespace

bool AttributeDropper::Dropped::any() const {
  return std::count(channels.begin(), channels.end(), true) +
             std::count(element_channels.begin(), element_channels.end(), true) >
         0;
}

AttributeDropper::AttributeDropper(const SequenceInfo& info, const EncodeSettings& settings)
    : settings_(settings), usual_(dropped_from(info.mesh)) {
  if (usual_.any()) info_.emplace(info).mesh = without(info.mesh, usual_);
}

AttributeDropper::Dropped AttributeDropper::dropped_from(const Mesh& mesh) {
  if (settings_.attributes.empty()) return {};
  check_mesh(mesh);
  if (mesh.vertex_count > 0 && !std::exchange(checked_, true)) check_attribute_names(settings_, mesh);
  const auto flags = [&](Domain domain) {
    std::vector<bool> result;
    for (const Channel& channel : channels_of(mesh, domain))
      result.push_back(attribute_rule(settings_, channel, domain).keeping == Keeping::drop);
    return result;
  };
  return {flags(Domain::vertices), flags(Domain::elements)};
}

Mesh AttributeDropper::without(Mesh mesh, const Dropped& dropped) {
  erase_flagged(mesh.channels, dropped.channels);
  erase_flagged(mesh.element_channels, dropped.element_channels);
  const auto is_uv = [](const Channel& channel) { return channel.kind == ChannelKind::uv; };
  if (std::none_of(mesh.channels.begin(), mesh.channels.end(), is_uv)) mesh.corner_uvs.clear();
  return mesh;
}

const Frame& AttributeDropper::kept(const Frame& frame) {
  if (settings_.attributes.empty()) return frame;
  if (frame.mesh && frame.mesh != given_mesh_) {
    own_ = dropped_from(*frame.mesh);
    given_mesh_ = frame.mesh;
    kept_mesh_ = own_.any() ? std::make_shared<const Mesh>(without(*frame.mesh, own_)) : frame.mesh;
  }
  const Dropped& dropped = frame.mesh ? own_ : usual_;
  if (!dropped.any()) return frame;
  frame_ = frame;
  if (frame.mesh) frame_.mesh = kept_mesh_;
  erase_flagged(frame_.channels, dropped.channels);
  erase_flagged(frame_.element_channels, dropped.element_channels);
  return frame_;
}

}  // namespace dynmesh
