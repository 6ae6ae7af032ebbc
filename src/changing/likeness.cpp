#include "changing/likeness.hpp"

#include "exact/channels.hpp"

namespace dynmesh::changing {
namespace {

bool same_channels(const std::vector<Channel>& a, const std::vector<Channel>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Channel& x, const Channel& y) {
    return x.kind == y.kind && x.type == y.type && x.width == y.width && x.name == y.name;
  });
}

void rebase_values(std::vector<std::vector<double>>& values, const std::vector<Channel>& from,
                   const std::vector<Channel>& to) {
  if (values.empty()) {
    for (const Channel& channel : from) values.push_back(channel.values);
  }
  const auto is_usual = [](const std::vector<double>& own, const Channel& channel) {
    return same_bits(own, channel.values);
  };
  if (std::equal(values.begin(), values.end(), to.begin(), to.end(), is_usual)) values.clear();
}

template <class List>
void rebase_list(std::optional<List>& own, const List& from, const List& to) {
  if ((own ? *own : from) == to) return own.reset();
  if (!own) own = from;
}

}  // namespace

bool same_layout(const Mesh& a, const Mesh& b) {
  return same_channels(a.channels, b.channels) && same_channels(a.element_channels, b.element_channels) &&
         a.property_order == b.property_order && a.frame_rate == b.frame_rate;
}

bool same_faces(const Mesh& a, const Mesh& b) {
  const auto same_rows = [](const Channel& x, const Channel& y) {
    return x.values.size() == y.values.size();
  };
  return a.vertex_count == b.vertex_count && a.corners == b.corners && a.starts == b.starts &&
         a.kinds == b.kinds && a.corner_uvs == b.corner_uvs && a.corner_fans == b.corner_fans &&
         same_layout(a, b) && std::equal(a.channels.begin(), a.channels.end(), b.channels.begin(), same_rows);
}

const std::vector<double>& channel_values(const Mesh& mesh, const Frame& frame, std::size_t channel) {
  const bool per_element = channel >= mesh.channels.size();
  const auto& own = per_element ? frame.element_channels : frame.channels;
  return own.empty() ? channel_at(mesh, channel).values
                     : own[channel - (per_element ? mesh.channels.size() : 0)];
}

void rebase_frame(Frame& frame, const Mesh& from, const Mesh& to) {
  rebase_values(frame.channels, from.channels, to.channels);
  rebase_values(frame.element_channels, from.element_channels, to.element_channels);
  rebase_list(frame.statements, from.statements, to.statements);
  rebase_list(frame.materials, from.materials, to.materials);
}

}  // namespace dynmesh::changing
