#include "file_formats/cache/cache_header.hpp"

#include <cmath>

#include "dynmesh/error.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"

namespace dynmesh {
namespace {

template <class Visit>
void visit_fields(CacheHeader& header, FileFormat format, Visit visit) {
  if (format == FileFormat::mdd) {
    visit(header.frame_count);
    visit(header.vertex_count);
    return;
  }
  visit(header.version);
  visit(header.vertex_count);
  visit(header.start_frame);
  visit(header.frames_per_sample);
  visit(header.frame_count);
}

}  // namespace

std::string cache_header_bytes(CacheHeader header, FileFormat format) {
  std::string bytes(format == FileFormat::pc2 ? pc2_magic : "");
  visit_fields(header, format, [&](auto field) { append_binary(bytes, field, cache_byte_order(format)); });
  return bytes;
}

CacheHeader parse_cache_header(std::string_view bytes, FileFormat format, const std::string& name) {
  const bool pc2 = format == FileFormat::pc2;
  const auto refuse = [&](const std::string& cause, ErrorCode code = ErrorCode::bad_input) {
    throw Error(code, name + ": " + cause);
  };
  if (bytes.empty()) refuse("it is empty");
  if (pc2 && !bytes.starts_with(pc2_magic)) refuse("it does not start with POINTCACHE2, so it is not PC2");
  if (bytes.size() < cache_header_size(format)) refuse("it ends within its header");
  CacheHeader header;
  const char* at = bytes.data() + (pc2 ? pc2_magic.size() : 0);
  visit_fields(header, format, [&]<class T>(T& field) {
    field = load<T>(at, cache_byte_order(format));
    at += sizeof field;
  });
  if (header.version != 1) refuse("PC2 version " + std::to_string(header.version) + " is unknown");
  if (header.vertex_count < 1 || std::int64_t{header.vertex_count} > limits::vertices) {
    refuse("it declares " + std::to_string(header.vertex_count) + " vertices, outside the limits of 1 to " +
               std::to_string(limits::vertices),
           header.vertex_count < 1 ? ErrorCode::bad_input : ErrorCode::limit);
  }
  if (std::int64_t{header.frame_count} > limits::frames) {
    refuse("it declares " + std::to_string(header.frame_count) + " frames, over the limit of " +
               std::to_string(limits::frames),
           ErrorCode::limit);
  }
  if (!std::isfinite(header.start_frame) || !std::isfinite(header.frames_per_sample)) {
    refuse("its start frame or sample rate is NaN or infinite");
  }
  return header;
}

}  // namespace dynmesh
