#include "file_formats/frames/matching.hpp"

#include <algorithm>
#include <cmath>

#include "exact/channels.hpp"
#include "file_formats/stl/stl.hpp"
#include "file_formats/stl/weld.hpp"
#include "file_formats/text/scanner.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {
namespace {

enum class Owner { vertices, faces };

std::string noun_for(const Channel& channel, Owner owner) {
  if (owner == Owner::faces)
    return channel.kind == ChannelKind::colour ? "face colours"
                                               : "face values of " + quoted_text(channel.name);
  if (channel.kind == ChannelKind::uv) return "UVs";
  if (channel.kind == ChannelKind::colour) return "vertex colours";
  if (channel.kind == ChannelKind::weight) return "vertex weights";
  return "values of " + quoted_text(channel.name);
}

bool same_role(const Channel& a, const Channel& b) {
  return a.kind == b.kind && a.width == b.width && a.type == b.type &&
         (a.kind != ChannelKind::other || a.name == b.name);
}

bool same_number(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

/// Exporters number UVs anew in each frame. This puts each corner's UV in the row that the base gives
/// that corner, unless two corners that share a row there differ here.
std::optional<std::vector<double>> renumber_uvs(const Mesh& mesh, const Channel& uvs, const Mesh& base,
                                                std::vector<double> values) {
  const std::vector<std::uint32_t>& from = mesh.corner_uvs.empty() ? mesh.corners : mesh.corner_uvs;
  const std::vector<std::uint32_t>& to = base.corner_uvs.empty() ? base.corners : base.corner_uvs;
  std::vector<bool> filled(values.size() / uvs.width);
  for (std::size_t corner = 0; corner < from.size(); ++corner) {
    if ((from[corner] == no_index) != (to[corner] == no_index)) return std::nullopt;
    if (from[corner] == no_index) continue;
    const double* uv = &uvs.values[std::size_t{uvs.width} * from[corner]];
    double* row = &values[std::size_t{uvs.width} * to[corner]];
    if (filled[to[corner]] && !std::equal(uv, uv + uvs.width, row, same_number)) return std::nullopt;
    std::copy_n(uv, uvs.width, row);
    filled[to[corner]] = true;
  }
  return values;
}

/// Channels that a reader derives are left out of `wanted`, as `Matcher` supplies them.
bool same_roles(const std::vector<Channel>& given, const std::vector<Channel>& wanted) {
  const auto is_in = [](const std::vector<Channel>& channels, const Channel& channel) {
    return std::any_of(channels.begin(), channels.end(),
                       [&](const Channel& other) { return same_role(other, channel); });
  };
  const auto is_supplied = [&](const Channel& channel) {
    return channel.name == line_length_channel || channel.name == derived_seam_channel ||
           is_in(given, channel);
  };
  return std::all_of(wanted.begin(), wanted.end(), is_supplied) &&
         std::all_of(given.begin(), given.end(),
                     [&](const Channel& channel) { return is_in(wanted, channel); });
}

class Matcher {
 public:
  Matcher(MeshFile& file, const MeshFile& base, FaceSource faces)
      : file_(file),
        base_(base),
        chosen_(faces == FaceSource::chosen),
        same_faces_(has_same_elements(file, base)) {
    if (same_faces_) return;
    if (!chosen_) throw Error(describe_other_faces(file, base));
    warn_of_other_faces(file, base);
  }

  void match_channels(Frame& frame) {
    if (find_channel(base_.mesh, ChannelKind::other, line_length_channel) != nullptr) state_line_lengths();
    frame.channels = match_values(file_.mesh.channels, base_.mesh.channels, Owner::vertices);
    if (!file_.corner_normals.empty() && base_.corner_normals.empty()) {
      file_.warnings.add("adds normals",
                         file_.name + ": its normals are not kept, as there are none in " + base_.name);
    }
    // The bytes of the faces hold their properties, so those are the base's too.
    if (file_.same_elements) return;
    if (same_faces_) {
      frame.element_channels =
          match_values(file_.mesh.element_channels, base_.mesh.element_channels, Owner::faces);
      return;
    }
    for (const Channel& channel : file_.mesh.element_channels)
      warn("other faces", channel, Owner::faces,
           "are not kept, as they belong to other faces than those of ");
  }

  // Beside a chosen mesh, a frame's own names count only if they divide the faces as the mesh's do.
  void match_names(Frame& frame) {
    Mesh& mesh = file_.mesh;
    const auto same_place = [](const Statement& a, const Statement& b) {
      return a.kind == b.kind && a.element == b.element;
    };
    const std::vector<Statement>& usual = base_.mesh.statements;
    if (chosen_ &&
        !std::equal(usual.begin(), usual.end(), mesh.statements.begin(), mesh.statements.end(), same_place)) {
      if (mesh.statements.empty()) return;
      return file_.warnings.add(
          "names", file_.name + ": its objects, groups and materials give way to those of " + base_.name);
    }
    if (mesh.statements != usual) frame.statements = std::move(mesh.statements);
    if (mesh.materials != base_.mesh.materials) frame.materials = std::move(mesh.materials);
  }

 private:
  /// The values that `given` has for each of `wanted`; empty if none differ from those that `wanted` has.
  std::vector<std::vector<double>> match_values(std::vector<Channel>& given,
                                                const std::vector<Channel>& wanted, Owner owner) {
    std::vector<std::optional<std::vector<double>>> found;
    bool changes = false;
    for (const Channel& channel : wanted) {
      const auto own = std::find_if(given.begin(), given.end(),
                                    [&](const Channel& other) { return same_role(other, channel); });
      if (own == given.end()) {
        found.emplace_back();
        if (!chosen_) warn("lacks", channel, owner, "are missing or of another type, so it gets those of ");
        continue;
      }
      std::optional<std::vector<double>> values =
          channel.kind == ChannelKind::uv ? match_uvs(*own, channel) : std::move(own->values);
      given.erase(own);
      changes = changes || (values && !same_bits(*values, channel.values));
      found.push_back(std::move(values));
    }
    for (const Channel& channel : given)
      warn("adds", channel, owner, "are not kept, as there are none like them in ");
    std::vector<std::vector<double>> values;
    for (std::size_t i = 0; changes && i < wanted.size(); ++i)
      values.push_back(std::move(found[i]).value_or(wanted[i].values));
    return values;
  }

  /// The base's `v` lines vary in length, so this file's must be stated even if they are all alike.
  void state_line_lengths() {
    Mesh& mesh = file_.mesh;
    if (find_channel(mesh, ChannelKind::other, line_length_channel) != nullptr) return;
    const Channel* extra = find_channel(mesh, ChannelKind::colour);
    // ZBrush's colours are not on the `v` lines.
    if (extra == nullptr || find_channel(mesh, ChannelKind::other, mask_channel) != nullptr)
      extra = find_channel(mesh, ChannelKind::weight);
    if (extra == nullptr && chosen_) return;
    const std::vector<double> lengths(mesh.vertex_count, extra == nullptr ? 3 : 3 + extra->width);
    mesh.channels.push_back(
        {ChannelKind::other, NumberType::uint8, std::string(line_length_channel), 1, lengths});
  }

  std::optional<std::vector<double>> match_uvs(Channel& own, const Channel& usual) {
    const bool same_indices = file_.same_elements || file_.mesh.corner_uvs == base_.mesh.corner_uvs;
    if (same_indices && own.values.size() == usual.values.size()) return std::move(own.values);
    if (same_faces_) {
      if (auto values = renumber_uvs(file_.mesh, own, base_.mesh, usual.values)) return values;
    }
    if (!chosen_) {
      throw Error(file_.name + " has other UV seams than " + base_.name +
                  "; --mesh with one of the frames keeps that frame's seams");
    }
    if (!same_bits(own.values, usual.values))
      warn("seams", usual, Owner::vertices, "are numbered for other faces or seams, so it gets those of ");
    return std::nullopt;
  }

  void warn(const char* topic, const Channel& channel, Owner owner, const char* text) {
    if (channel.name == line_length_channel || channel.name == derived_seam_channel) return;
    const std::string noun = noun_for(channel, owner);
    file_.warnings.add_named(topic + noun, file_.name + ": its " + noun + " " + text + base_.name);
  }

  MeshFile& file_;
  const MeshFile& base_;
  bool chosen_;
  bool same_faces_;
};

}  // namespace

Fit fit_to(MeshFile& file, const Mesh& faces, const MeshFile& base) {
  const Mesh& usual = base.mesh;
  if (is_stl(file.format) && !weld_like(file, usual)) return Fit::none;
  const bool known = &faces == &usual;
  if (file.mesh.vertex_count != usual.vertex_count || !(known || same_faces(faces, usual))) return Fit::none;
  if (!same_roles(file.mesh.channels, usual.channels) ||
      !same_roles(faces.element_channels, usual.element_channels))
    return Fit::none;
  if (!file.corner_normals.empty() && base.corner_normals.empty()) return Fit::none;
  const Channel* uvs = find_channel(file.mesh, ChannelKind::uv);
  if (uvs == nullptr) return Fit::exact;
  const std::vector<double>& rows = find_channel(usual, ChannelKind::uv)->values;
  if (uvs->values.size() == rows.size() && (known || faces.corner_uvs == usual.corner_uvs)) return Fit::exact;
  return renumber_uvs(faces, *uvs, usual, rows) ? Fit::renumbered_uvs : Fit::none;
}

Frame match_frame(MeshFile& file, const MeshFile& base, FaceSource faces, bool positions_only) {
  if (file.mesh.vertex_count != base.mesh.vertex_count) {
    throw Error(file.name + " has " + std::to_string(file.mesh.vertex_count) + " vertices, but " + base.name +
                " has " + std::to_string(base.mesh.vertex_count) +
                "; every frame must have the same vertices and faces");
  }
  Frame frame;
  frame.positions = std::move(file.positions);
  if (positions_only) return frame;
  frame.comments = std::move(file.comments);
  Matcher matcher(file, base, faces);
  matcher.match_channels(frame);
  matcher.match_names(frame);
  return frame;
}

}  // namespace dynmesh
