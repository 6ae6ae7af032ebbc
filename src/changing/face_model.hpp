// Codes all of a frame's mesh but the values of its channels, against the mesh of another frame. FROZEN.
#pragma once

#include "changing/mesh_edit.hpp"
#include "exact/text_model.hpp"
#include "topology/connectivity_statistics.hpp"

namespace dynmesh::changing {

enum class FaceCoding : std::uint8_t {
  same,   ///< The reference's vertices and faces.
  edit,   ///< An edit of those.
  recut,  ///< Faces that are coded afresh, on vertices of which some continue the reference's.
  fresh,  ///< Nothing is taken from the reference.
};

/// What the encoder has chosen for one frame.
struct FaceChoice {
  bool from_base = false;  ///< The reference is the chunk's mesh, and not the frame before.
  FaceCoding coding = FaceCoding::fresh;
  Indices sources;  ///< For `edit` and `recut`: per vertex, the reference's that it continues, or `no_index`.
  /// Where the order is free and there are no elements, all the vertices in the order that new ones should
  /// take.
  Indices point_order = {};
};

template <class Coder>
class FaceModel {
 public:
  FaceModel(TextModel<Coder> text, MemoryLimit memory) : text_(std::move(text)), memory_(memory) {}

  /// Codes all of `choice` but its sources.
  void code_choice(Coder& coder, FaceChoice& choice);

  /// `wanted` is null for a decoder. Under `free_order` the result has the cheapest order, and its `inputs`
  /// say which. Otherwise they are empty.
  EditedMesh code_faces(Coder& coder, const FaceChoice& choice, const Mesh& reference, const Mesh* wanted,
                        bool free_order);

  /// Gives `mesh` its channels, without values, its order of properties and its frame rate.
  void code_layout(Coder& coder, const Mesh& reference, const Mesh* wanted, Mesh& mesh);
  /// Which of `count` signals codes each of that many channels.
  void code_signals(Coder& coder, std::size_t channels, std::uint32_t count, Indices& signals);

  void code_text(Coder& coder, std::vector<Statement>& statements,
                 const std::vector<Statement>& similar_statements, std::vector<MaterialFile>& materials,
                 const std::vector<MaterialFile>& similar_materials);

  const std::string& pool() const { return text_.pool(); }

 private:
  void code_channels(Coder& coder, std::vector<Channel>& channels);

  TextModel<Coder> text_;
  MemoryLimit memory_;
  EditStatistics edits_;
  ConnectivityStatistics connectivity_;
  std::size_t last_choice_ = 0;
  std::array<std::array<BitModel, 8>, 8> choices_;
  BitModel same_layout_, same_text_, next_signal_;
  IntegerModel channel_count_;
};

}  // namespace dynmesh::changing
