// Any frame of a .dmc file, in any order, in the caller's buffers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/error.hpp"
#include "dynmesh/mesh.hpp"

namespace dynmesh {

struct PlayerSettings {
  /// Bytes. A file is refused if the decoder needs more than this, or the player's own buffers do.
  std::uint64_t memory = std::uint64_t{16} << 30;
  unsigned threads = 0;  ///< 0 uses every core.
  /// Globs. If there are any, only the objects whose paths match one are given.
  std::vector<std::string> objects = {};
  WarningHandler warn = {};
};

/// What the rows of an array stand for.
enum class Rows : std::uint8_t {
  vertices,  ///< As in the file. Every edge is soft, and a vertex on a seam has its first corner's UV.
  corners,   ///< The corners of all elements, in order.
  split      ///< For a GPU: the vertices, then a copy for each further UV or normal that a vertex has.
};

enum class Primitive : std::uint8_t { triangles, lines, points };

struct FrameInfo {
  /// Frames with the same run have the same vertex count, elements and indices. Runs are numbered from 0, in
  /// the order in which this player first met them.
  std::uint32_t run = 0;
  /// Frames with the same run and revision also have the same UVs, colours, attributes, parts and materials.
  std::uint32_t revision = 0;
  double time = 0;  ///< In seconds.
  bool has_uvs = false;
  bool has_colours = false;
  bool has_stored_normals = false;
};

struct IndexRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// Consecutive elements of one object, group and material. A name that the file does not give is empty.
struct MeshPart {
  std::string object;
  std::string group;
  std::string material;
  /// Red, green, blue and alpha from 0 to 1. It is unset if no .mtl file in the clip defines the material.
  std::optional<std::array<float, 4>> colour;
  std::string texture;  ///< What follows the material's `map_Kd`. The image itself is not in the file.
  IndexRange elements;
  std::array<IndexRange, 3> indices;  ///< For each Primitive, the part's place in `Player::indices`.
};

struct Attribute {
  /// As `dynmesh info` lists it: "uv", "colour", "velocity", a PLY property, or "face." and a property.
  std::string name;
  std::uint32_t width = 1;  ///< Numbers in a row.
  NumberType type = NumberType::text;
  bool per_element = false;  ///< It has one row for each element, whichever Rows are asked for.
};

/// The input is untrusted: damage throws Error, after which other frames may still be asked for. One thread
/// may use a player at a time.
///
/// A `frame` of type double may lie between two frames, which are then interpolated linearly. If their faces
/// differ, the earlier one is held. Functions that fill a span throw UsageError unless it has exactly the
/// size that is needed.
class Player {
 public:
  explicit Player(const std::filesystem::path& path, const PlayerSettings& settings = {});
  /// `bytes` must outlive the player.
  explicit Player(std::span<const std::byte> bytes, const PlayerSettings& settings = {});
  /// For a file that is still arriving. Call `append` with each piece, and then `end_input`.
  explicit Player(const PlayerSettings& settings);
  Player(Player&&) noexcept;
  Player& operator=(Player&&) noexcept;
  ~Player();

  void append(std::span<const std::byte> bytes);
  /// Throws if the file is cut off. The frames that did arrive stay available.
  void end_input();

  /// It is unknown only while a file arrives whose start has not been read, or does not declare it.
  std::optional<std::uint32_t> frame_count() const;
  /// Frames below this may be asked for.
  std::uint32_t available_frames() const;

  /// Frames per second. Where frames have times of their own, it is that of the first two.
  double frame_rate();
  /// The frame, with a fraction, that plays at `seconds`, or else the first or the last that is available.
  double frame_at(double seconds);

  FrameInfo info(std::uint32_t frame);
  /// The elements as the file has them. It is valid until the next call.
  const Mesh& mesh(std::uint32_t frame);
  std::size_t row_count(std::uint32_t frame, Rows rows);

  /// x, y and z of each row.
  void positions(double frame, std::span<float> values, Rows rows = Rows::vertices);
  void positions(double frame, std::span<double> values, Rows rows = Rows::vertices);
  /// x, y and z of each row, of unit length: the stored normals, or else rebuilt from the positions.
  void normals(double frame, std::span<float> values, Rows rows = Rows::vertices);
  /// u and v of each row, with v upwards as in OBJ. A row that has none gets 0.
  void uvs(std::uint32_t frame, std::span<float> values, Rows rows = Rows::vertices);
  /// Linear red, green, blue and alpha of each row, from 0 to 1. They are white where the file has none.
  void colours(std::uint32_t frame, std::span<float> values, Rows rows = Rows::vertices);

  std::vector<Attribute> attributes(std::uint32_t frame);
  /// The values of entry `index` of `attributes`, as they are stored.
  void attribute(std::uint32_t frame, std::size_t index, std::span<double> values,
                 Rows rows = Rows::vertices);

  /// Three rows for each triangle, two for each line segment or one for each point. The vertices of a mesh
  /// with no elements are points.
  std::vector<std::uint32_t> indices(std::uint32_t frame, Primitive primitive, Rows rows = Rows::vertices);
  std::vector<MeshPart> parts(std::uint32_t frame);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
