// One OBJ or PLY file, parsed.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/sequence.hpp"
#include "file_formats/warnings.hpp"

namespace dynmesh {

/// The channel that keeps a point cloud's normals, which no faces could rebuild.
inline constexpr std::string_view normal_channel = "nx ny nz";
/// The channel that says how many numbers each `v` line had, where an OBJ file mixes lengths.
inline constexpr std::string_view line_length_channel = "obj_numbers";

inline constexpr const char* decimal_comma_warning = ": commas in numbers are read as decimal points";

/// Bytes of a file that describe elements and nothing else.
struct ElementRun {
  std::string text;
  std::size_t element_count = 0;
  std::size_t vertices_before = 0;  ///< Negative indices count back from these.
  std::size_t uvs_before = 0;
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
  std::vector<ElementRun> runs;
  Warnings warnings;
};

struct ParseOptions {
  /// Elements with the same text as this file's are not parsed again. Neither are their normals.
  const MeshFile* known = nullptr;
  bool keep_runs = false;  ///< Makes the result fit to be `known`.
  bool keep_normals = true;
  /// Skips all but positions, and the elements too if `known` is set.
  bool positions_only = false;
};

MeshFile parse_obj(std::string text, const std::string& name, const ParseOptions& options = {});
MeshFile parse_ply(std::string bytes, const std::string& name, const ParseOptions& options = {});

/// Parses a .obj or .ply file, and loads the .mtl files that it names.
MeshFile read_mesh_file(const std::filesystem::path& path, const ParseOptions& options);

/// Null if there is none.
const Channel* find_channel(const Mesh& mesh, ChannelKind kind, std::string_view name = {});

/// The values that `channel`, one of the mesh's, has in `frame`.
const std::vector<double>& values_in(const Frame& frame, const Mesh& mesh, const Channel& channel);

bool has_polygons(const Mesh& mesh);

/// Why an element of `size` corners, which brings the mesh to `total`, is refused.
std::optional<std::string> element_fault(ElementKind kind, std::uint64_t size, std::uint64_t total);

}  // namespace dynmesh
