// Codes the frames of a chunk of changes one after another: each one's faces, and then whatever values the
// carrier does not give. The *carrier* is the segment that comes with the chunk, if there is one. FROZEN.
#pragma once

#include <deque>

#include "attributes/normal_coder.hpp"
#include "changing/change_body.hpp"
#include "changing/face_model.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh::changing {

/// What only the encoder knows about a frame. All of it is in the input's order, but for sources in the base.
struct FrameGoal {
  const Frame& frame;  ///< Its `mesh` is set. The values that the carrier gives do not matter.
  const FaceChoice& choice;
  const Indices& signals;  ///< Per channel.
  std::span<const std::uint8_t> fineness;
  std::span<const Levels> levels;  ///< Of its positions, or none.
  bool free_order;
};

/// The range coders of a chunk's sections.
template <class Coder>
struct ChangeCoders {
  Coder faces;
  std::vector<Coder> signals;
  std::optional<Coder> normals = {};  ///< Unset if no frame that the chunk codes has its own.
};

template <class Coder>
class FrameModel {
 public:
  /// `base` is the chunk's mesh, or null, and `base_inputs` is how the encoder has reordered it. `body`, of
  /// which an encoder sets only the plans, and `coders` must outlive the model.
  FrameModel(const ChangeBody& body, ChangeCoders<Coder>& coders, TextModel<Coder> text,
             std::shared_ptr<const Mesh> base, RowLinks base_inputs, MemoryLimit memory);

  /// Gives the frame as it is decoded, with its `mesh` set. Its name, time and comments are coded elsewhere.
  /// It gives null for a *plain* frame, which is the carrier's as it stands, and which later frames do not
  /// refer to. `carried` is empty if there is no carrier, and otherwise gives its frame.
  const Frame* code(const FrameGoal* goal, const std::function<const Frame&()>& carried);

  /// The input's numbers for the rows of the last frame that was not plain. They are empty where the order is
  /// the same.
  const RowLinks& inputs() const { return last_.inputs; }
  const std::string& pool() const { return faces_.pool(); }

 private:
  /// A frame that others may be coded against.
  struct Pose {
    Frame frame;
    Indices carried =
        {};  ///< Per vertex, the carrier's that gives its values, or `no_index`. Empty for none.
    std::vector<RowHistory> histories = {};  ///< Of the positions, and then of each channel.
    RowLinks inputs = {};

    const RowHistory& history(std::size_t index) const {
      static const RowHistory none;
      return index < histories.size() ? histories[index] : none;
    }
  };

  /// What the values of one frame are coded with.
  struct Step {
    const Pose& reference;
    const Mesh& mesh;
    const EditedMesh& edited;
    const FrameGoal* goal;
    const Frame* carrier;
    std::function<const Graph&()> vertex_graph;
  };

  Pose base_pose(const Frame* carrier) const;
  EditedMesh code_mesh(FaceChoice& choice, const Pose& reference, const FrameGoal* goal);
  void code_positions(const Step& step, Pose& pose);
  void code_channels(const Step& step, Pose& pose);
  void code_normals(const FrameGoal* goal, Pose& pose);
  /// Gives the frame a mesh that exists already, if one has its faces, and else a new one.
  void settle(Mesh mesh, Frame& frame) const;

  const ChangeBody& body_;
  ChangeCoders<Coder>& coders_;
  MemoryLimit memory_;
  FaceModel<Coder> faces_;
  std::deque<RowModel<Coder>> signals_;
  std::shared_ptr<const Mesh> base_;
  RowLinks base_inputs_;
  Pose last_;
  std::optional<NormalCoder> normals_;
  std::shared_ptr<const Mesh> normals_mesh_;  ///< The last that `normals_` has seen.
};

}  // namespace dynmesh::changing
