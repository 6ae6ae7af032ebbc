// What the OBJ, PLY and STL fuzzers share.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "file_formats/fans.hpp"
#include "file_formats/frame_writer.hpp"
#include "file_formats/frames/matching.hpp"
#include "file_formats/normal_check.hpp"
#include "file_formats/stl/stl.hpp"

namespace dynmesh {

/// Unlike ==, finds a NaN in a channel equal to itself.
inline bool same_frame(Frame a, Frame b) {
  const auto same = [](const auto& x, const auto& y) { return same_bits(x, y); };
  return std::ranges::equal(std::exchange(a.channels, {}), std::exchange(b.channels, {}), same) &&
         std::ranges::equal(std::exchange(a.element_channels, {}), std::exchange(b.element_channels, {}),
                            same) &&
         a == b;
}

/// A later file that fits the first must become a valid frame of it, and any other must have a valid mesh.
template <class ParseLater>
void check_fit(const MeshFile& first, ParseLater parse_later) {
  MeshFile file;
  try {
    file = parse_later();
  } catch (const Error&) {
    return;
  }
  if (fit_to(file, file.same_elements ? first.mesh : file.mesh, first) != Fit::none) {
    check_record(first.mesh, match_frame(file, first, FaceSource::first_frame, false));
  } else if (!file.same_elements) {
    check_mesh(file.mesh);
  }
}

/// The input is a first frame and, after a line "%%", a later one. Whatever is accepted must be a valid
/// mesh, must not depend on the shortcut for repeated faces, and must be written so that it reads back.
template <class Parse>
void fuzz_mesh_files(std::string_view input, Parse parse) {
  const std::size_t cut = input.find("\n%%\n");
  const std::string later(cut == std::string_view::npos ? input : input.substr(cut + 4));
  MeshFile first;
  try {
    first = parse(std::string(input.substr(0, cut)), "first", ParseOptions{.keep_runs = true});
  } catch (const Error&) {
    return;
  }
  derive_fans(first, {});
  check_mesh(first.mesh);
  const auto read_later = [&](const MeshFile* known, FaceSource faces) -> std::optional<Frame> {
    try {
      MeshFile file = parse(later, "later", ParseOptions{.known = known});
      if (!first.corner_normals.empty() && !file.corner_normals.empty() && has_same_elements(file, first))
        NormalCheck(first).compare(file);
      return match_frame(file, first, faces, false);
    } catch (const Error&) {
      return std::nullopt;
    }
  };
  check_fit(first,
            [&] { return parse(later, "later", ParseOptions{.known = &first, .may_be_empty = true}); });
  const std::optional<Frame> plain = read_later(nullptr, FaceSource::first_frame);
  const std::optional<Frame> quick = read_later(&first, FaceSource::first_frame);
  if (plain && !(quick && same_frame(*plain, *quick))) std::abort();
  const std::optional<Frame> frame = read_later(&first, FaceSource::chosen);
  if (!frame) return;
  check_record(first.mesh, *frame);

  SequenceInfo info;
  info.mesh = first.mesh;
  info.format = first.format;
  info.vertex_normals = first.vertex_normals;
  Warnings warnings;
  const MeshFile obj = parse_obj(obj_writer(info, true, warnings)->format(*frame), "written");
  if (obj.positions != frame->positions || obj.mesh.corners != first.mesh.corners) std::abort();
  if (parse_ply(ply_writer(info, true, warnings)->format(*frame), "written").positions != frame->positions)
    std::abort();
  const MeshFile stl =
      parse_stl(stl_writer(info, true, warnings)->format(*frame), "written", {.may_be_empty = true});
  if (is_stl(first.format) && stl.mesh.starts != first.mesh.starts) std::abort();
}

}  // namespace dynmesh
