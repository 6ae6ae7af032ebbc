// One OBJ, PLY or STL file, parsed.
#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/sequence.hpp"
#include "file_formats/warnings.hpp"
#include "mesh/channel_lookup.hpp"

namespace dynmesh {

/// The channel that keeps a point cloud's normals, which no faces could rebuild.
inline constexpr std::string_view normal_channel = "nx ny nz";
/// The channel that says how many numbers each `v` line had, where an OBJ file mixes lengths.
inline constexpr std::string_view line_length_channel = "obj_numbers";
/// The channel that keeps the mask of ZBrush's `#MRGB` lines. Colours beside it are written as such lines.
inline constexpr std::string_view mask_channel = "zbrush_mask";

inline constexpr const char* decimal_comma_warning = ": commas in numbers are read as decimal points";

/// Bytes of a file that describe elements and nothing else.
struct ElementRun {
  std::string text;
  std::size_t element_count = 0;
  std::size_t vertices_before = 0;  ///< Negative indices count back from these.
  std::size_t uvs_before = 0;
  std::size_t normals_before = 0;
};

struct MeshFile {
  std::string name;  ///< The path, for messages.
  FileFormat format = FileFormat::obj;
  NumberType position_type = NumberType::text;
  std::vector<double> positions;
  Mesh mesh;  ///< Without fans. Also without elements, if `same_elements` is set.
  bool same_elements = false;
  bool vertex_normals = false;
  std::vector<float> normals;
  std::vector<std::uint32_t> corner_normals;  ///< Empty, or per corner a row of `normals` or `no_index`.
  std::size_t normal_lines = 0;  ///< How many `vn` lines there are, whether or not they were read.
  std::vector<std::string> comments;
  std::vector<ElementRun> runs;
  Warnings warnings;
};

struct ParseOptions {
  /// Elements with the same text as this file's are not parsed again.
  const MeshFile* known = nullptr;
  bool keep_runs = false;  ///< Makes the result fit to be `known`.
  bool keep_normals = true;
  /// Skips all but positions, and the elements too if `known` is set.
  bool positions_only = false;
  bool may_be_empty = false;  ///< A file with no vertices is no fault.
};

MeshFile parse_obj(std::string text, const std::string& name, const ParseOptions& options = {});
MeshFile parse_ply(std::string bytes, const std::string& name, const ParseOptions& options = {});
/// Its triangles are welded as those of `options.known` if they can be, and otherwise by position.
MeshFile parse_stl(std::string bytes, const std::string& name, const ParseOptions& options = {});

bool is_frame_extension(std::string_view extension);

/// Parses a .obj, .ply or .stl file, and loads the .mtl files that it names.
MeshFile read_mesh_file(const std::filesystem::path& path, const ParseOptions& options);

bool has_polygons(const Mesh& mesh);

inline std::array<double, 3> position_of(std::span<const double> positions, std::size_t vertex) {
  return {positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]};
}

/// Whether two meshes have the same vertex count and elements.
bool same_faces(const Mesh& a, const Mesh& b);

/// Whether `file`, which was parsed with `base` or with nothing as known, has the elements of `base`.
bool has_same_elements(const MeshFile& file, const MeshFile& base);

/// Sets `file.normals`. Exporters write NaN for the normal of a degenerate face, which becomes no direction.
void set_normals(MeshFile& file, std::span<const double> values);

/// Why an element of `size` corners, which brings the mesh to `total`, is refused.
std::optional<Error> element_fault(ElementKind kind, std::uint64_t size, std::uint64_t total);

}  // namespace dynmesh
