// The file that the runs go into, with what has to be known across its chunks.
#pragma once

#include "container/container.hpp"
#include "encode/run_encoder.hpp"

namespace dynmesh::runs {

class FileOutput {
 public:
  FileOutput(ContainerWriter& writer, FileContext& file)
      : container(writer), context(file), settings(file.settings) {}

  /// Takes note of a frame as it is decoded, tells the caller of a new order, and returns whether the frame
  /// starts a run. An empty `vertex_map` stands for the input's order.
  bool note_frame(std::uint32_t frame, const std::shared_ptr<const Mesh>& mesh,
                  std::span<const std::uint32_t> vertex_map);

  /// Warns, once in a file, if a frame that was coded by itself has lost its shape.
  void warn_of_ruin(std::uint32_t frame, const Frame& decoded, std::span<const double> original);

  /// The latest whole mesh, as the decoder gets it.
  const std::shared_ptr<const Mesh>& decoded_base();
  /// `stream` is the coded `mesh`.
  void use_mesh(const Mesh& mesh, ByteSpan stream);

  /// Under a size limit, what is left of the bytes for the frames that have been written. It may be negative.
  double unspent_bytes() const;

  ContainerWriter& container;
  FileContext& context;
  const EncodeSettings& settings;
  /// Until faces change, the caller may know only the one vertex map that `Encoder` has always given.
  bool free_order = false;

 private:
  std::shared_ptr<const Mesh> last_mesh_, decoded_base_;
  std::vector<std::uint32_t> last_map_;
};

}  // namespace dynmesh::runs
