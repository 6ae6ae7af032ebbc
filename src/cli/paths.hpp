// What the paths on a command line mean.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace dynmesh::cli {

inline bool is_standard_stream(const std::filesystem::path& path) { return path.native() == "-"; }
bool is_dmc(const std::filesystem::path& path);
bool is_alembic(const std::filesystem::path& path);
bool is_gltf(const std::filesystem::path& path);
/// Whether `decode` would write this output as a point cache.
bool is_cache_output(const std::filesystem::path& output);
/// Whether `decode` would write this output as a folder of frames.
bool is_frame_folder(const std::filesystem::path& output);

// For messages.
std::string input_name(const std::filesystem::path& path);
std::string input_name(const Paths& paths);
std::string output_name(const std::filesystem::path& path);

using OptionalPaths = std::vector<std::optional<std::filesystem::path>>;

/// Throws UsageError if an output could replace an input or another output. An output that is named
/// like a mesh file counts, since it may be a frame inside an input folder or glob.
void check_outputs(const OptionalPaths& outputs, const Paths& operands,
                   const OptionalPaths& other_inputs = {});

/// Throws UsageError if `path` is standard output and that is a terminal.
void refuse_terminal(const std::filesystem::path& path);

struct Sides {
  Paths original;
  Paths decoded;
};

/// Finds where one sequence ends and the other begins, though the shell may have expanded a glob for
/// either. Throws UsageError if that is not clear.
Sides split_sides(const Paths& operands);

}  // namespace dynmesh::cli
