// The samples of a scene, read from an archive and checked.
#pragma once

#include "file_formats/alembic/schemas.hpp"

namespace dynmesh::alembic {

class ArchiveSamples final : public scene::Samples {
 public:
  /// The arguments must outlive it.
  ArchiveSamples(const Binding& binding, const ArchiveReader& reader)
      : binding_(binding), reader_(reader), shapes_(binding.shapes.size()) {}

  const Frame& shape(std::uint32_t shape, std::uint32_t sample) override;
  std::span<const double> transform(std::uint32_t transform, std::uint32_t sample) override;
  std::vector<double> positions(std::uint32_t shape, std::uint32_t sample) override;
  bool has_plain_normals(std::uint32_t shape) const override { return binding_.shapes[shape].plain_normals; }
  void release(std::uint32_t shape) override { shapes_[shape] = {}; }

  /// The sample of `property` that holds at a sample of one of the scene's timings.
  std::uint32_t sample_of(const Property& property, std::uint32_t timing, std::uint32_t sample) const;

 private:
  struct Cached {
    std::uint32_t sample = no_index;
    std::uint32_t mesh_sample = 0;  ///< The one that the mesh was made from.
    Frame frame;
  };

  template <class T>
  std::vector<T> values(const Property* property, std::uint32_t shape, std::uint32_t sample) const;
  bool keeps_mesh(std::uint32_t shape, std::uint32_t sample) const;
  Mesh read_mesh(std::uint32_t shape, std::uint32_t sample) const;
  void add_fans(Mesh& mesh, std::uint32_t shape, std::uint32_t sample) const;
  std::vector<float> read_normals(const Mesh& mesh, std::uint32_t shape, std::uint32_t sample) const;
  std::vector<double> read_attribute(const Attribute& attribute, std::uint32_t shape,
                                     std::uint32_t sample) const;

  const Binding& binding_;
  const ArchiveReader& reader_;
  std::vector<Cached> shapes_;
  std::vector<double> numbers_;
};

}  // namespace dynmesh::alembic
