// The heads of the chunks. Each layout serves reading and writing, and is FROZEN.
#pragma once

#include "base/format_version.hpp"
#include "container/wire.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh {

struct StartHead {
  FormatVersion version = current_version;  ///< The file's. It is stored once, after the signature.
  std::uint32_t vertices = 0;
  std::uint32_t elements = 0;
  FileFormat format = FileFormat::obj;
  NumberType position_type = NumberType::text;
  bool vertex_normals = false;
  bool reordered = false;
  float start_frame = 0;
  float frames_per_sample = 1;
  std::uint32_t first_frame = 0;
  std::uint32_t frames = 0;  ///< 0 if the writer did not know yet.

  bool operator==(const StartHead&) const = default;

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(vertices, limits::vertices, "the number of vertices");
    stream.number(elements, limits::corners, "the number of elements");
    wire_field(stream, format, wire_file_formats, "file format");
    wire_field(stream, position_type, wire_number_types, "number type");
    stream.number(vertex_normals, 1, "the normals flag");
    stream.number(reordered, 1, "the reorder flag");
    stream.fixed(start_frame);
    stream.fixed(frames_per_sample);
    stream.number(first_frame, limits::frames, "the first frame");
    stream.number(frames, limits::frames, "the number of frames");
  }
};

struct SegmentHead {
  FormatVersion version = current_version;  ///< The file's.
  std::uint32_t first_frame = 0;            ///< Counted from the file's first.
  std::uint32_t frames = 0;
  bool key = true;
  Method method = Method::pca;
  Predictor predictor = Predictor::blend;
  std::uint32_t components = 0;
  // What the encoder measured. They describe the segment; decoding does not use them.
  float rms = 0;
  float radius = 0;  ///< The RMS distance of the original's vertices from their frame's centroid.
  float max_error = 0;
  bool has_sted = false;
  float sted = 0;
  // From format 2 on: the worst error for its vertex's spacing, and where in the segment it is.
  float local_error = 0;
  std::uint32_t worst_vertex = 0;
  std::uint32_t worst_frame = 0;

  template <class Stream>
  void layout(Stream& stream) {
    layout_place(stream);
    stream.number(key, 1, "the key flag");
    wire_field(stream, method, wire_methods, "method");
    wire_field(stream, predictor, wire_predictors, "predictor");
    stream.number(components, 0xFFFF, "the number of components");
    layout_errors(stream);
  }

  template <class Stream>
  void layout_place(Stream& stream) {
    stream.number(first_frame, limits::frames, "a segment's first frame");
    stream.number(frames, limits::segment_frames, "a segment's length");
  }

  template <class Stream>
  void layout_errors(Stream& stream) {
    stream.fixed(rms);
    stream.fixed(radius);
    stream.fixed(max_error);
    stream.number(has_sted, 1, "the STED flag");
    if (has_sted) stream.fixed(sted);
    if (version == FormatVersion::v1 || method == Method::lossless) return;
    stream.fixed(local_error);
    stream.number(worst_vertex, limits::vertices, "the worst vertex");
    stream.number(worst_frame, limits::segment_frames, "the worst frame");
  }
};

/// Of a chunk that replaces the mesh for the segments after it.
struct MeshHead {
  std::uint32_t vertices = 0;
  std::uint32_t elements = 0;
  bool continues_run = false;  ///< The frame before has the same faces.

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(vertices, limits::vertices, "the number of vertices");
    stream.number(elements, limits::corners, "the number of elements");
    stream.number(continues_run, 1, "the flag for a run that goes on");
  }
};

/// What a chunk of changes takes from outside itself.
enum class Support : std::uint8_t {
  none,
  mesh,     ///< The latest mesh.
  segment,  ///< That mesh, and the frames of the segment that comes next.
};

/// Of a chunk whose frames each have faces of their own.
struct ChangesHead {
  Support support = Support::none;
  std::uint32_t runs = 0;           ///< How many of its frames have other faces than the frame before.
  std::uint64_t vertex_frames = 0;  ///< The sum of its frames' vertex counts.
  bool ends_on_mesh = false;        ///< Its last frame has the faces of the latest mesh.
  /// Its frames and their errors, unless a segment comes next and gives those.
  SegmentHead frames;

  template <class Stream>
  void layout(Stream& stream) {
    tool_field(stream, support, Support::segment, "kind of support");
    stream.number(runs, limits::segment_frames, "the number of runs");
    stream.number(vertex_frames, std::uint64_t{limits::vertices} * limits::segment_frames,
                  "the vertex total");
    stream.number(ends_on_mesh, 1, "the flag for the last frame's faces");
    if (support == Support::segment) return;
    frames.method = Method::framewise;
    frames.layout_place(stream);
    frames.layout_errors(stream);
  }
};

struct EndHead {
  std::uint32_t frames = 0;
  bool indexed = false;  ///< Not stored: an index comes before it.
  /// That chunk's position, in halves. It has a fixed size, so that it can be found from the file's end.
  std::uint32_t index_low = 0, index_high = 0;

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(frames, limits::frames, "the number of frames");
    if (!indexed) return;
    stream.fixed(index_low);
    stream.fixed(index_high);
  }
};

/// Whether a chunk starts a run other than the file's first. Changes may also just put particles in order.
inline bool starts_later_run(const ChangesHead& changes, std::uint32_t first_frame) {
  return changes.runs > (first_frame == 0 ? 1U : 0U);
}

template <class Fields>
Bytes to_bytes(Fields fields) {
  ByteWriter writer;
  fields.layout(writer);
  return writer.finish();
}

/// Spans in the result point into `bytes`.
template <class Fields>
Fields from_bytes(ByteSpan bytes, Fields fields = {}) {
  ByteReader reader(bytes);
  fields.layout(reader);
  if (reader.remaining() > 0) throw_damaged("a chunk is longer than its fields");
  return fields;
}

}  // namespace dynmesh
