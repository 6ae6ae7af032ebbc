// Writes one object of a sequence, frame by frame.
#pragma once

#include "file_formats/alembic/ogawa/writer.hpp"
#include "file_formats/alembic/sink/split.hpp"

namespace dynmesh::alembic {

/// The sampling that all animated properties of a sequence use.
inline constexpr std::uint32_t frame_sampling = 1;

/// With its schema's metadata and its empty compound.
Object make_object(std::string name, ObjectKind kind);
/// Fit to be the name of an object or a property.
std::string object_name(std::string_view text);

/// What a frame has besides the parts of its mesh.
struct FrameContent {
  std::uint32_t index = 0;
  const Mesh& mesh;
  const Frame& frame;
  FileFormat format = FileFormat::obj;
  std::span<const float> normals;  ///< Laid out as `Frame::normals`.
};

/// An object or a property has empty samples in the frames that lack it.
class ShapeWriter {
 public:
  /// `writer` must outlive it.
  ShapeWriter(ArchiveWriter& writer, ObjectKind kind) : writer_(&writer), object_(make_object("", kind)) {}

  /// Returns the box of the part.
  scene::Box write(const MeshPart& part, const FrameContent& content);
  Object finish(std::uint32_t frames) &&;

 private:
  void put(Property& compound, Property prototype, const Sample& sample);
  void fill(Property& property, std::uint32_t count);
  void put_uvs(const MeshPart& part, const FrameContent& content);
  void put_channel(const Channel& channel, std::span<const double> values, const Indices& rows,
                   const char* scope, FileFormat format);
  void put_face_sets(const MeshPart& part);
  Property& geometry() { return object_.properties.members[0]; }

  ArchiveWriter* writer_;
  Object object_;
  std::uint32_t frame_ = 0;
};

}  // namespace dynmesh::alembic
