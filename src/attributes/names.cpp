#include "attributes/names.hpp"

#include <algorithm>

#include "mesh/normals.hpp"

namespace dynmesh {
namespace {

std::string plain_name(const Channel& channel) {
  if (channel.kind == ChannelKind::uv) return "uv";
  if (channel.kind == ChannelKind::colour) return "colour";
  if (channel.kind == ChannelKind::weight) return "weight";
  if (channel.name == "vx vy vz") return "velocity";
  if (channel.name == "nx ny nz") return "normal";
  return channel.name.empty() ? "unnamed" : channel.name;
}

}  // namespace

bool is_attribute(const Channel& channel) {
  return !is_seam_channel(channel) && channel.name != "obj_numbers";
}

std::string attribute_name(const Channel& channel, Domain domain) {
  return (domain == Domain::elements ? "face." : "") + plain_name(channel);
}

std::vector<NamedChannels> named_channels(const Mesh& mesh) {
  std::vector<NamedChannels> list;
  for (const Domain domain : {Domain::vertices, Domain::elements}) {
    const std::vector<Channel>& channels = channels_of(mesh, domain);
    const auto is_scalar = [&](std::size_t index, const char* name) {
      return index < channels.size() && channels[index].width == 1 && channels[index].name == name;
    };
    for (std::uint32_t first = 0; first < channels.size(); first += list.back().count) {
      if (is_scalar(first, "vx") && is_scalar(first + 1, "vy") && is_scalar(first + 2, "vz")) {
        list.push_back({domain == Domain::elements ? "face.velocity" : "velocity", domain, first, 3});
      } else {
        list.push_back({attribute_name(channels[first], domain), domain, first, 1});
      }
    }
  }
  return list;
}

std::vector<std::string> column_names(const Channel& channel) {
  std::vector<std::string> names;
  for (std::size_t start = 0; start < channel.name.size();) {
    const std::size_t end = std::min(channel.name.find(' ', start), channel.name.size());
    names.push_back(channel.name.substr(start, end - start));
    start = end + 1;
  }
  if (names.size() != channel.width) names.clear();
  return names;
}

}  // namespace dynmesh
