#include "encode/runs/held_frames.hpp"

#include "platform/temporary_file.hpp"

namespace dynmesh::runs {
namespace {

/// Frames may take one part in this many of the memory budget.
constexpr std::uint64_t memory_parts = 10;

template <class AnyFrame, class AnyMesh, class Visit>
void for_each_array(AnyFrame& held, AnyMesh& mesh, Visit visit) {
  for (auto* indices : {&held.link.choice.sources, &held.carried}) visit(*indices);
  for (auto* indices : {&mesh.starts, &mesh.corners, &mesh.corner_uvs, &mesh.corner_fans}) visit(*indices);
  visit(mesh.kinds);
  visit(held.frame.positions);
  visit(held.frame.normals);
  for (auto* channels : {&mesh.channels, &mesh.element_channels}) {
    for (auto& channel : *channels) visit(channel.values);
  }
  for (auto* channels : {&held.frame.channels, &held.frame.element_channels}) {
    for (auto& values : *channels) visit(values);
  }
}

template <class T>
std::span<char> bytes_of(std::span<T> values) {
  return {reinterpret_cast<char*>(values.data()), values.size_bytes()};
}

}  // namespace

std::uint64_t HeldFrame::bytes() const {
  std::uint64_t sum = 0;
  for_each_array(*this, *frame.mesh, [&](const auto& values) { sum += std::span(values).size_bytes(); });
  return sum;
}

void HeldFrames::push(HeldFrame frame) {
  Entry& entry = entries_.emplace_back();
  if (const std::uint64_t bytes = frame.bytes(); held_bytes_ + bytes <= settings_.memory / memory_parts) {
    held_bytes_ += entry.bytes = bytes;
  } else {
    if (!spool_) spool_ = temporary_file(settings_.temp, "--temp chooses the folder");
    entry.offset = spool_end_;
    const auto write = [&](std::span<char> chars) {
      spool_->write_at(spool_end_, {chars.data(), chars.size()});
      spool_end_ += chars.size();
    };
    Mesh mesh = *frame.frame.mesh;
    for_each_array(frame, mesh, [&]<class T>(std::vector<T>& values) {
      std::size_t count = values.size();
      write(bytes_of(std::span(&count, 1)));
      write(bytes_of(std::span(values)));
      values = std::vector<T>();
    });
    frame.frame.mesh = std::make_shared<const Mesh>(std::move(mesh));
  }
  entry.frame = std::make_shared<const HeldFrame>(std::move(frame));
}

void HeldFrames::drop(std::size_t count) {
  for (; count > 0; --count, entries_.pop_front()) held_bytes_ -= entries_.front().bytes;
  if (entries_.empty()) spool_end_ = 0;
}

std::shared_ptr<const HeldFrame> HeldFrames::at(std::size_t index) const {
  const Entry& entry = entries_[index];
  if (!entry.offset || !spool_) return entry.frame;
  std::uint64_t offset = *entry.offset;
  const auto read = [&](std::span<char> chars) {
    spool_->read_at(offset, chars);
    offset += chars.size();
  };
  HeldFrame frame = *entry.frame;
  Mesh mesh = *frame.frame.mesh;
  for_each_array(frame, mesh, [&](auto& values) {
    std::size_t count = 0;
    read(bytes_of(std::span(&count, 1)));
    values.resize(count);
    read(bytes_of(std::span(values)));
  });
  frame.frame.mesh = std::make_shared<const Mesh>(std::move(mesh));
  return std::make_shared<const HeldFrame>(std::move(frame));
}

}  // namespace dynmesh::runs
