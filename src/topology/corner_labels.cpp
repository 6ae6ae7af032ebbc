// Away from seams and creases a corner has the label that its vertex has in the faces next to it, and a seam
// parts both ends of a side.
//
// FROZEN: format 1 fixes the offers and their contexts.
#include "topology/corner_labels.hpp"

#include <utility>

#include "topology/mixer.hpp"
#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// How many of a vertex's latest labels are offered; bounds the work at a vertex of high valence.
constexpr int most_labels_offered = 6;

template <class Coder>
class CornerLabelModel {
 public:
  CornerLabelModel(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool,
                   std::vector<std::uint32_t>& labels)
      : coder_(coder),
        traversal_(traversal),
        labels_(labels),
        choices_(labels.size()),
        earlier_(labels.size()),
        latest_(traversal.mesh.vertex_count, no_index),
        mixer_(labels.size() / 4, spelt, tool) {}

  std::uint32_t code() {
    for (corner_ = 0; corner_ < labels_.size(); ++corner_) {
      const Spot spot = traversal_.spot_at(corner_);
      start_ = spot.start;
      const std::uint32_t before = spot.corner(spot.size - 1);
      const Choice choice = code_label(before, spot.corner(1));
      history_ = history_ << 3 | choice;
      choices_[corner_] = choice;
      if (choice >= fresh && choice != unlabelled) {
        earlier_[corner_] = std::exchange(latest_[traversal_.mesh.corners[corner_]], corner_);
      }
      if (corner_ > start_ && labels_[before] != no_index && labels_[corner_] != no_index) {
        links_[labels_[before]].next = labels_[corner_];
        links_[labels_[corner_]].previous = labels_[before];
      }
    }
    return links_.size();
  }

 private:
  enum Choice : std::uint8_t { across_in, across_out, at_vertex, fresh, unlabelled, linked, spelt };

  /// The labels that last came after and before a label in an element.
  struct Links {
    std::uint32_t next = no_index, previous = no_index;
  };

  /// Offers a label unless it was refused already. For `at_vertex`, `detail` counts the offers.
  [[gnu::always_inline]] bool offer(Choice choice, std::uint32_t label, std::uint32_t detail = 0) {
    if (std::find(refused_.begin(), refused_.end(), label) != refused_.end()) return false;
    const std::uint32_t question = hash_of(choice, detail, refused_.size());
    if (!mixer_.code(coder_, labels_[corner_] == label, choice, hash_of(question, view_, history_ & 7),
                     hash_of(question, view_, seams_, history_ & 0777))) {
      refused_.push_back(label);
      return false;
    }
    labels_[corner_] = label;
    if (label == links_.size()) links_.emplace_back();
    return true;
  }

  Choice code_label(std::uint32_t before, std::uint32_t after) {
    refused_.clear();
    const std::uint32_t in = traversal_.twins[before];
    const std::uint32_t out = traversal_.twins[corner_] < start_
                                  ? traversal_.spot_at(traversal_.twins[corner_]).corner(1)
                                  : no_index;
    const std::uint32_t latest = latest_[traversal_.mesh.corners[corner_]];
    const std::uint32_t variety = latest == no_index ? 0 : earlier_[latest] == no_index ? 1 : 2;
    view_ = hash_of(std::min(corner_ - start_, 3U), in < start_, out < start_, variety);
    // Whether the other ends of the two sides are on a seam, and how the faces across fared here.
    const std::uint32_t far = latest_[traversal_.mesh.corners[after]];
    seams_ =
        hash_of(far != no_index && earlier_[far] != no_index, in < start_ ? choices_[in] : 7,
                out < start_ ? choices_[out] : 7, in < start_ && out < start_ && labels_[in] == labels_[out]);
    if (in < start_ && offer(across_in, labels_[in])) return across_in;
    if (out < start_ && offer(across_out, labels_[out])) return across_out;
    int rank = 0;
    for (std::uint32_t other = latest; other != no_index && rank < most_labels_offered;
         other = earlier_[other]) {
      if (offer(at_vertex, labels_[other], rank++)) return at_vertex;
    }
    if (offer(fresh, links_.size())) return fresh;
    if (offer(unlabelled, no_index)) return unlabelled;
    // Tiled and mirrored UVs share rows between vertices.
    const std::uint32_t last = corner_ > 0 ? labels_[corner_ - 1] : no_index;
    if (last != no_index && (offer(linked, links_[last].next) || offer(linked, links_[last].previous, 1)))
      return linked;
    const std::uint32_t base = last != no_index ? last : links_.size();
    labels_[corner_] = steps_.code(coder_, labels_[corner_], base, links_.size(), "a corner's UV or fan");
    return spelt;
  }

  Coder& coder_;
  const TraversedMesh& traversal_;
  std::vector<std::uint32_t>& labels_;
  std::vector<std::uint8_t> choices_;
  /// For each vertex, a list of the corners that brought it a label, the latest first.
  std::vector<std::uint32_t> earlier_, latest_;
  std::vector<Links> links_;
  std::vector<std::uint32_t> refused_;
  std::uint32_t corner_ = 0, start_ = 0, view_ = 0, seams_ = 0, history_ = 0;
  Mixer mixer_;
  StepModel steps_;
};

}  // namespace

template <class Coder>
std::uint32_t code_corner_labels(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool,
                                 std::vector<std::uint32_t>& labels) {
  labels.resize(traversal.mesh.corners.size());
  return CornerLabelModel(coder, traversal, tool, labels).code();
}

template std::uint32_t code_corner_labels(RangeEncoder&, const TraversedMesh&, ConnectivityTool,
                                          std::vector<std::uint32_t>&);
template std::uint32_t code_corner_labels(RangeDecoder&, const TraversedMesh&, ConnectivityTool,
                                          std::vector<std::uint32_t>&);

}  // namespace dynmesh
