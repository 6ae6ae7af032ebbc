// All that a file decodes to, as text in which equal means the same bits.
#pragma once

#include <bit>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <utility>

#include "support/round_trip.hpp"

namespace dynmesh::test {

inline std::string content_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Error("cannot read " + path.string());
  return {std::istreambuf_iterator<char>(file), {}};
}

class Listing {
 public:
  /// In a larger sequence, only the last frame's positions are listed. Every frame has its hash.
  static constexpr std::size_t most_listed_positions = 700;

  explicit Listing(const Sequence& sequence) {
    const SequenceInfo& info = sequence.info;
    const Mesh& mesh = info.mesh;
    line("format, number type, normals, first frame",
         std::array<int, 4>{static_cast<int>(info.format), static_cast<int>(info.position_type),
                            info.vertex_normals, static_cast<int>(info.first_frame)});
    line("timing", std::array{info.start_frame, info.frames_per_sample});
    add(mesh);
    const bool small = sequence.frames.size() * mesh.vertex_count <= most_listed_positions;
    for (const Frame& frame : sequence.frames) add(frame, small || &frame == &sequence.frames.back());
  }

  const std::string& text() const { return text_; }

 private:
  template <class Values>
  void line(const std::string& label, const Values& values) {
    if (values.empty()) return;
    text_ += label + ":";
    for (const auto value : values) {
      std::array<char, 32> digits{' '};
      if constexpr (std::is_enum_v<decltype(value)>) {
        text_ += " " + std::to_string(static_cast<int>(value));
      } else {
        text_.append(digits.data(),
                     std::to_chars(digits.data() + 1, digits.data() + digits.size(), value).ptr);
      }
    }
    text_ += '\n';
  }

  void add(const Mesh& mesh) {
    line("kinds", mesh.kinds);
    line("starts", mesh.starts);
    line("corners", mesh.corners);
    line("uvs", mesh.corner_uvs);
    line("fans", mesh.corner_fans);
    for (const Channel& channel : mesh.channels) {
      line("channel " + channel.name, std::array{static_cast<unsigned>(channel.kind),
                                                 static_cast<unsigned>(channel.type), channel.width});
      line("values", channel.values);
    }
    add(mesh.statements);
    add(mesh.materials);
  }

  void add(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements)
      line("statement " + statement.text,
           std::array{static_cast<unsigned>(statement.kind), statement.element});
  }

  void add(const std::vector<MaterialFile>& materials) {
    for (const MaterialFile& file : materials) text_ += "material " + file.name + ": " + file.content + '\n';
  }

  void add(const Frame& frame, bool with_positions) {
    std::uint64_t hash = 0;
    for (const double value : frame.positions)
      hash = std::rotl(hash ^ std::bit_cast<std::uint64_t>(value), 31) * 0x100000001B3;
    line("frame '" + frame.name + "', hash", std::array{hash});
    if (frame.mesh && std::exchange(last_mesh_, frame.mesh) != frame.mesh) add(*frame.mesh);
    if (frame.time) line("time", std::array{*frame.time});
    if (frame.decimals) line("decimals", std::array{*frame.decimals});
    for (const std::vector<double>& values : frame.channels) line("values", values);
    for (const std::vector<double>& values : frame.element_channels) line("element values", values);
    line("normals", frame.normals);
    if (frame.statements) add(*frame.statements);
    if (frame.materials) add(*frame.materials);
    if (with_positions) line("positions", frame.positions);
  }

  std::string text_;
  std::shared_ptr<const Mesh> last_mesh_;
};

}  // namespace dynmesh::test
