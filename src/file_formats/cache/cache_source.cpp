#include <algorithm>
#include <cmath>

#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/cache/cache_header.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/fans.hpp"
#include "file_formats/normal_check.hpp"
#include "file_formats/sources.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t chunk_values = 1 << 15;  // Stays in the processor's cache from read to conversion.

/// Returns whether every value is finite and within the limit. It tests bits, which vectorises.
template <std::endian order>
bool widen(const char* bytes, std::span<double> values) {
  constexpr auto limit = std::bit_cast<std::int32_t>(static_cast<float>(limits::coordinate));
  std::int32_t beyond = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto bits = load<std::int32_t>(bytes + 4 * i, order);
    beyond |= (bits & 0x7FFFFFFF) >= limit;
    values[i] = std::bit_cast<float>(bits);
  }
  return beyond == 0;
}

class CacheSource final : public FrameSource {
 public:
  CacheSource(File file, FileFormat format, const ReadOptions& options)
      : file_(std::move(file)), range_(options.frames), warn_(options.warn) {
    const std::size_t header_size = read_chunk(cache_header_size(format));
    const CacheHeader header = parse_cache_header({chunk_.data(), header_size}, format, file_.name());
    info_.format = format;
    info_.position_type = NumberType::float32;
    info_.start_frame = header.start_frame;
    info_.frames_per_sample = header.frames_per_sample;
    info_.first_frame = range_.begin;
    info_.excerpt = range_.begin > 0 || range_.end;
    info_.mesh.vertex_count = header.vertex_count;
    frame_bytes_ = std::uint64_t{12} * header.vertex_count;
    if (const std::optional<std::uint32_t> total = count_frames(header.frame_count)) {
      select_frames(info_, range_, *total, file_.name(), warn_);
      range_.end = range_.begin + info_.frame_count.value_or(0);
      if (format == FileFormat::mdd) read_times(*total);
    }
    if (options.mesh) attach_mesh(*options.mesh, options);
    if (options.fps_given && format == FileFormat::pc2) info_.mesh.frame_rate = options.fps;
    if (options.fps_given && format == FileFormat::mdd)
      warn("--fps has no effect, as MDD has times of its own");
    if (file_.remaining()) {
      file_.seek_by(static_cast<std::int64_t>(frame_bytes_ * range_.begin));
      next_ = range_.begin;
    }
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    std::vector<double> positions = std::move(frame.positions);
    frame = {};
    frame.positions = std::move(positions);
    do {
      if (next_ == range_.end || !read_positions(frame.positions)) return false;
    } while (next_++ < range_.begin);
    if (!times_.empty()) frame.time = times_[next_ - 1 - range_.begin];
    return true;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause, ErrorCode code = ErrorCode::bad_input) const {
    throw Error(code, file_.name() + ": " + cause);
  }

  void warn(const std::string& text) const {
    if (warn_) warn_(file_.name() + ": " + text);
  }

  std::size_t read_chunk(std::size_t bytes) {
    if (chunk_.size() < bytes) chunk_.resize(bytes);
    return file_.read(std::span(chunk_).first(bytes));
  }

  /// Checks the declared count against the file's size. Unknown for a live stream.
  std::optional<std::uint32_t> count_frames(std::int32_t declared) const {
    const bool mdd = info_.format == FileFormat::mdd;
    const std::optional<std::uint64_t> size = file_.remaining();
    if (declared <= 0 && (mdd || size == 0)) refuse("it has no frames");
    if (!size) return declared > 0 ? std::optional<std::uint32_t>(declared) : std::nullopt;
    if (declared <= 0) {
      const std::uint64_t whole = *size / frame_bytes_;
      if (*size % frame_bytes_ != 0) refuse("it ends within frame " + std::to_string(whole));
      if (whole > limits::frames) refuse_length();
      return whole;
    }
    const std::string claim = "it declares " + std::to_string(declared) + " frames of " +
                              std::to_string(info_.mesh.vertex_count) + " vertices";
    const std::uint64_t times = mdd ? std::uint64_t{4} * declared : 0;
    const std::uint64_t held = (*size - std::min(*size, times)) / frame_bytes_;
    if (held < static_cast<std::uint64_t>(declared)) {
      refuse(claim + " but holds only " + std::to_string(held) + ", so it is cut short");
    }
    const std::uint64_t extra = *size - times - frame_bytes_ * declared;
    // MDD has no magic number, so only its size shows that a file is one.
    if (mdd && extra % frame_bytes_ != 0) refuse(claim + ", which does not match its size");
    if (extra % frame_bytes_ != 0) {
      warn(claim + "; the " + std::to_string(extra) + " bytes after them are not kept");
    } else if (extra > 0) {
      warn(claim + " but holds " + std::to_string(held) + "; the undeclared extra " +
           (extra == frame_bytes_ ? "frame is" : "frames are") + " not kept");
    }
    return declared;
  }

  [[noreturn]] void refuse_length() const {
    refuse("its frames pass the limit of " + std::to_string(limits::frames), ErrorCode::limit);
  }

  void read_times(std::uint32_t total) {
    for (std::uint32_t frame = 0; frame < total;) {
      const std::size_t count = std::min<std::size_t>(total - frame, chunk_values);
      if (read_chunk(4 * count) < 4 * count) refuse("it ends within its times");
      for (std::size_t i = 0; i < count; ++i, ++frame) {
        const auto time = load<float>(&chunk_[4 * i], cache_byte_order(FileFormat::mdd));
        if (!std::isfinite(time))
          refuse("the time of frame " + std::to_string(frame) + " is NaN or infinite");
        if (frame >= range_.begin && frame < range_.end) times_.push_back(time);
      }
    }
  }

  void attach_mesh(const std::filesystem::path& path, const ReadOptions& options) {
    MeshFile base = read_mesh_file(
        path, {.keep_normals = options.keep_normals, .positions_only = options.positions_only});
    if (base.mesh.vertex_count != info_.mesh.vertex_count) {
      throw Error(file_.name() + " has " + std::to_string(info_.mesh.vertex_count) + " vertices, but " +
                  base.name + " has " + std::to_string(base.mesh.vertex_count));
    }
    derive_fans(base, {});
    if (!base.corner_normals.empty()) NormalCheck(base).compare(base);
    if (!options.positions_only) Warnings(warn_).merge(base.warnings);
    info_.mesh = std::move(base.mesh);
    info_.vertex_normals = base.vertex_normals;
  }

  /// Grows `positions` only as bytes arrive, as a pipe's header may claim any size.
  bool read_positions(std::vector<double>& positions) {
    const std::size_t total = frame_bytes_ / 4;
    if (file_.remaining()) positions.reserve(total);
    for (std::size_t done = 0; done < total;) {
      const std::size_t count = std::min(total - done, chunk_values);
      const std::size_t bytes = read_chunk(4 * count);
      if (bytes == 0 && done == 0 && !info_.frame_count) {
        if (next_ > range_.begin) return false;
        refuse("it ends before frame " + std::to_string(range_.begin));
      }
      if (bytes < 4 * count) {
        refuse((bytes + done > 0 ? "it ends within frame " : "it ends before frame ") +
               std::to_string(next_));
      }
      if (positions.size() < done + count) positions.resize(done + count);
      const std::span values = std::span(positions).subspan(done, count);
      const bool valid = info_.format == FileFormat::pc2
                             ? widen<cache_byte_order(FileFormat::pc2)>(chunk_.data(), values)
                             : widen<cache_byte_order(FileFormat::mdd)>(chunk_.data(), values);
      if (!valid && next_ >= range_.begin) refuse_value(positions);
      done += count;
    }
    if (next_ >= limits::frames) refuse_length();
    positions.resize(total);
    return true;
  }

  [[noreturn]] void refuse_value(const std::vector<double>& positions) const {
    const auto bad = std::find_if(positions.begin(), positions.end(),
                                  [](double value) { return !(std::abs(value) <= limits::coordinate); });
    refuse("in frame " + std::to_string(next_) + ", vertex " + std::to_string((bad - positions.begin()) / 3) +
               (std::isfinite(*bad) ? " passes the limit of 1e30" : " is NaN or infinite"),
           std::isfinite(*bad) ? ErrorCode::limit : ErrorCode::bad_input);
  }

  File file_;
  FrameRange range_;
  WarningHandler warn_;
  std::vector<char> chunk_;
  SequenceInfo info_;
  std::uint64_t frame_bytes_ = 0;
  std::uint32_t next_ = 0;    ///< The frame that the file is at.
  std::vector<float> times_;  ///< Of the range.
};

}  // namespace

std::unique_ptr<FrameSource> open_cache(File file, FileFormat format, const ReadOptions& options) {
  return std::make_unique<CacheSource>(std::move(file), format, options);
}

}  // namespace dynmesh
