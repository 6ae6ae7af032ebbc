// What stays the same from frame to frame.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace dynmesh {

/// Marks a corner that has no UV or no normal.
inline constexpr std::uint32_t no_index = 0xFFFFFFFF;

enum class ElementKind : std::uint8_t { polygon, line, points };

/// How a file stores numbers. `text` is decimal text with no declared type, as in OBJ.
enum class NumberType : std::uint8_t { text, float32, float64, int8, uint8, int16, uint16, int32, uint32 };

enum class ChannelKind : std::uint8_t { uv, colour, weight, other };

/// Rows of numbers that are kept exactly, NaN and infinity included. In `Mesh::channels`, a `uv` channel is
/// indexed by `Mesh::corner_uvs` if that is not empty; every other channel there has one row per vertex.
/// Colours are linear in a sequence that was read from glTF, and sRGB in any other.
struct Channel {
  ChannelKind kind = ChannelKind::other;
  NumberType type = NumberType::text;
  std::string name;            ///< PLY property names, separated by spaces; otherwise empty.
  std::uint32_t width = 1;     ///< Numbers per row, 1 to 4.
  std::vector<double> values;  ///< Those of the first frame.

  bool operator==(const Channel&) const = default;
};

enum class StatementKind : std::uint8_t { object, group, smoothing, material, material_library };

/// An OBJ `o`, `g`, `s`, `usemtl` or `mtllib` line.
struct Statement {
  StatementKind kind = StatementKind::object;
  std::uint32_t element = 0;  ///< How many elements precede it.
  std::string text;           ///< What follows the keyword, on one line.

  bool operator==(const Statement&) const = default;
};

/// A .mtl file that travels with the frames.
struct MaterialFile {
  std::string name;  ///< Relative to the frames' folder.
  std::string content;

  bool operator==(const MaterialFile&) const = default;
};

struct Mesh {
  std::uint32_t vertex_count = 0;
  std::vector<ElementKind> kinds;        ///< One per element, in file order.
  std::vector<std::uint32_t> starts{0};  ///< Element e has corners starts[e] to starts[e + 1] - 1.
  std::vector<std::uint32_t> corners;    ///< Zero-based vertex indices.
  /// Empty, or per corner a row of the `uv` channel or `no_index`.
  std::vector<std::uint32_t> corner_uvs;
  /// Empty, or per corner a smoothing fan or `no_index`. Corners of one vertex with the same fan share
  /// a normal. Each vertex numbers its fans from 0 in the order in which its corners use them.
  std::vector<std::uint32_t> corner_fans;
  std::vector<Channel> channels;        ///< At most one is of kind `uv`.
  std::vector<Statement> statements;    ///< Those of the first frame, in file order.
  std::vector<MaterialFile> materials;  ///< Those of the first frame.
  /// Channels with one row per element, such as PLY face colours. None is of kind `uv`.
  std::vector<Channel> element_channels = {};
  /// The properties of a PLY file in its order, each as "vertex x" or "face red". It is empty for the usual
  /// order, in which positions, normals and corners come before the channels.
  std::vector<std::string> property_order = {};
  /// Scene frames per second, where it was stated for frames that carry no times. It is above 0.
  std::optional<double> frame_rate = {};

  std::size_t element_count() const { return kinds.size(); }

  std::span<const std::uint32_t> element(std::size_t index) const {
    return std::span(corners).subspan(starts[index], starts[index + 1] - starts[index]);
  }

  void add_element(ElementKind kind, std::span<const std::uint32_t> vertices) {
    kinds.push_back(kind);
    corners.insert(corners.end(), vertices.begin(), vertices.end());
    starts.push_back(static_cast<std::uint32_t>(corners.size()));
  }

  bool operator==(const Mesh&) const = default;
};

}  // namespace dynmesh
