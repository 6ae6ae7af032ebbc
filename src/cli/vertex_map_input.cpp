#include "cli/vertex_map_input.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iomanip>

#include "cli/flags.hpp"
#include "cli/vertex_map.hpp"
#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"
#include "topology/renumber.hpp"

namespace dynmesh::cli {
namespace {

using Indices = std::vector<std::uint32_t>;

class VertexMapReader {
 public:
  explicit VertexMapReader(const std::filesystem::path& path) : name_(path.string()), file_(path) {
    if (!file_) throw Error(ErrorCode::io, name_ + ": cannot open: " + std::strerror(errno));
  }

  /// The first frame of the run whose map comes next, if there is one.
  std::optional<std::uint32_t> next_frame() const { return next_frame_; }

  Indices read_run(std::uint32_t vertex_count) {
    const std::uint32_t frame = std::exchange(next_frame_, std::nullopt).value_or(0);
    Indices map;
    std::vector<bool> seen(vertex_count);
    try {
      for (std::string word = next_word(); !word.empty(); word = next_word()) {
        ++line_;
        if (word == run_keyword) {
          next_frame_ = parse_count(next_word(), frame + 1, limits::frames);
          break;
        }
        if (vertex_count == 0) throw Error("frame " + std::to_string(frame) + " has no vertices");
        const std::uint32_t vertex = parse_count(word, 0, vertex_count - 1);
        if (seen[vertex]) throw Error("vertex " + word + " is listed twice");
        seen[vertex] = true;
        map.push_back(vertex);
      }
    } catch (const Error& error) {
      throw Error(name_ + ":" + std::to_string(line_) + ": " + error.what());
    }
    if (file_.bad()) throw Error(ErrorCode::io, name_ + ": cannot read: " + std::strerror(errno));
    if (map.size() != vertex_count) refuse(map.size(), frame, vertex_count);
    return map;
  }

  [[noreturn]] void refuse(std::size_t listed, std::uint32_t frame, std::size_t vertex_count) const {
    throw Error(name_ + ": lists " + std::to_string(listed) + " vertices, but " +
                (frame == 0 ? "the original" : "frame " + std::to_string(frame)) + " has " +
                std::to_string(vertex_count));
  }

 private:
  std::string next_word() {
    constexpr int longest_word = 32;
    std::string word;
    file_ >> std::setw(longest_word) >> word;
    return word;
  }

  std::string name_;
  std::ifstream file_;
  std::uint64_t line_ = 0;
  std::optional<std::uint32_t> next_frame_;
};

class InputOrderSource final : public FrameSource {
 public:
  InputOrderSource(std::unique_ptr<FrameSource> decoded, const std::filesystem::path& path)
      : decoded_(std::move(decoded)), reader_(path), info_(decoded_->info()) {
    load_map(info_.mesh.vertex_count);
    info_.mesh = renumbered(std::move(info_.mesh));
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (!decoded_->read(frame)) return false;
    const Mesh& mesh = mesh_of(decoded_->info(), frame);
    const bool new_map = reader_.next_frame() == index_;
    if (new_map) load_map(mesh.vertex_count);
    if (map_.size() != mesh.vertex_count) reader_.refuse(map_.size(), index_, mesh.vertex_count);
    if (new_map || frame.mesh != decoded_mesh_) mesh_ = std::make_shared<const Mesh>(renumbered(mesh));
    decoded_mesh_ = frame.mesh;

    frame.positions = gather_rows(frame.positions, 3, places_);
    for (std::size_t i = 0; i < frame.channels.size(); ++i) gather(mesh, mesh.channels[i], frame.channels[i]);
    if (mesh.corner_fans.empty()) gather_normals(frame, places_);
    frame.mesh = mesh_;
    ++index_;
    return true;
  }

 private:
  void load_map(std::uint32_t vertex_count) {
    map_ = reader_.read_run(vertex_count);
    places_ = inverse(map_);
  }

  void gather(const Mesh& mesh, const Channel& channel, std::vector<double>& values) const {
    if (!is_per_corner(mesh, channel)) values = gather_rows(values, channel.width, places_);
  }

  Mesh renumbered(Mesh mesh) const {
    mesh.corners = gather_indices(map_, mesh.corners);
    for (Channel& channel : mesh.channels) gather(mesh, channel, channel.values);
    return mesh;
  }

  std::unique_ptr<FrameSource> decoded_;
  VertexMapReader reader_;
  SequenceInfo info_;
  Indices map_;     ///< Per decoded vertex, its input index.
  Indices places_;  ///< Per input vertex, its decoded index.
  std::shared_ptr<const Mesh> decoded_mesh_;
  std::shared_ptr<const Mesh> mesh_;
  std::uint32_t index_ = 0;
};

}  // namespace

std::unique_ptr<FrameSource> in_input_order(std::unique_ptr<FrameSource> decoded,
                                            const std::filesystem::path& vertex_map) {
  return std::make_unique<InputOrderSource>(std::move(decoded), vertex_map);
}

}  // namespace dynmesh::cli
