#include "player/pose.hpp"

#include <algorithm>

#include "dynmesh/limits.hpp"

namespace dynmesh::playback {
namespace {

bool have_same_faces(const Mesh& a, const Mesh& b) {
  return &a == &b || (a.vertex_count == b.vertex_count && a.starts == b.starts && a.corners == b.corners &&
                      a.corner_fans == b.corner_fans);
}

template <class From, class To>
void mix(const std::vector<From>& earlier, const std::vector<From>& later, double share,
         std::span<To> values) {
  std::transform(earlier.begin(), earlier.end(), later.begin(), values.begin(),
                 [share](double a, double b) { return static_cast<To>(a + share * (b - a)); });
}

}  // namespace

Pose::Pose(FrameCache& frames, double frame) {
  if (!(frame >= 0 && frame < limits::frames)) frames.throw_no_frame("with that number");
  const auto index = static_cast<std::uint32_t>(frame);
  earlier_ = &frames.get(index);
  share_ = frame - index;
  if (share_ == 0 || index + 1 == frames.available_frames()) return;
  const CachedFrame& later = frames.get(index + 1);
  if (have_same_faces(*earlier_->mesh, *later.mesh)) later_ = &later;
}

template <class Number>
void Pose::positions(std::span<Number> values) const {
  const std::vector<double>& earlier = earlier_->frame.positions;
  if (later_ != nullptr) return mix(earlier, later_->frame.positions, share_, values);
  std::transform(earlier.begin(), earlier.end(), values.begin(),
                 [](double value) { return static_cast<Number>(value); });
}

template void Pose::positions(std::span<float>) const;
template void Pose::positions(std::span<double>) const;

std::vector<float> Pose::stored_normals() const {
  std::vector<float> normals = earlier_->frame.normals;
  if (later_ != nullptr && later_->frame.normals.size() == normals.size())
    mix(earlier_->frame.normals, later_->frame.normals, share_, std::span(normals));
  return normals;
}

}  // namespace dynmesh::playback
