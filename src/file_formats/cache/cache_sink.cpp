#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/cache/cache_header.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/fixed_faces.hpp"
#include "file_formats/sources.hpp"
#include "platform/staged_file.hpp"
#include "platform/temporary_file.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t buffer_bytes = 1 << 18;  // Few system calls, and still in the processor's cache.

/// What the two formats share: positions as floats, through one buffer.
template <FileFormat format>
class CacheSink : public FrameSink {
 protected:
  CacheSink(const std::filesystem::path& path, const SequenceInfo& info, const WriteOptions& options)
      : output_(path, options.overwrite),
        warnings_(options.warn),
        fps_(output_rate(info, options)),
        fps_given_(options.fps_given),
        declared_(info.frame_count),
        faces_(info, output_.file().name(), format == FileFormat::pc2 ? "PC2" : "MDD"),
        first_frame_(info.first_frame),
        exact_(info.position_type == NumberType::float32),
        buffer_(buffer_bytes) {
    header_.vertex_count = static_cast<std::int32_t>(info.mesh.vertex_count);
    header_.frame_count = static_cast<std::int32_t>(declared_.value_or(0));
    header_.start_frame = info.start_frame;
    header_.frames_per_sample = info.frames_per_sample;
  }

  /// The scene frame of the output's frame `index`, for frames that carry no time.
  double scene_frame(std::uint32_t index) const {
    return header_.start_frame + static_cast<double>(first_frame_ + index) * header_.frames_per_sample;
  }

  void admit(const Frame& frame) {
    faces_.check(frame);
    if (frame.positions.size() != std::size_t{3} * header_.vertex_count)
      refuse("a frame has another vertex count");
    if (++count_ > limits::frames)
      refuse("the frames pass the limit of " + std::to_string(limits::frames), ErrorCode::limit);
    if (!exact_) check_float_rounding(frame, warnings_);
    // The rate turns times into PC2's scene frames, or scene frames into MDD's times.
    if (fps_given_ && count_ == 1 && frame.time.has_value() == (format == FileFormat::mdd)) {
      warnings_.add(
          "rate", output_.file().name() + ": --fps has no effect, as " +
                      (frame.time ? "the frames have times of their own" : "PC2 counts frames, not seconds"));
    }
    if (frame.channels.empty() && frame.element_channels.empty() && !frame.mesh) return;
    warnings_.add("channels",
                  output_.file().name() + " holds only positions, not the UVs or colours that change");
  }

  /// The pointers' promise not to overlap is what lets the loop vectorise.
  static void store_floats(const double* __restrict values, std::size_t count, char* __restrict bytes) {
    for (std::size_t i = 0; i < count; ++i)
      store(bytes + 4 * i, static_cast<float>(values[i]), cache_byte_order(format));
  }

  void append(File& file, std::span<const double> positions) {
    while (!positions.empty()) {
      const std::size_t count = std::min(positions.size(), (buffer_.size() - used_) / 4);
      char* bytes = &buffer_[used_];
      const double* values = positions.data();
      store_floats(values, count, bytes);
      used_ += 4 * count;
      positions = positions.subspan(count);
      if (used_ == buffer_.size()) flush(file);
    }
  }

  void flush(File& file) {
    file.write({buffer_.data(), used_});
    used_ = 0;
  }

  void check_count() {
    if (!declared_ || *declared_ == count_) return;
    refuse(std::to_string(*declared_) + " frames were declared, but " + std::to_string(count_) + " came");
  }

  [[noreturn]] void refuse(const std::string& cause, ErrorCode code = ErrorCode::bad_input) {
    throw Error(code, "cannot write " + output_.file().name() + ": " + cause);
  }

  StagedFile output_;
  Warnings warnings_;
  double fps_;
  bool fps_given_;
  std::optional<std::uint32_t> declared_;
  CacheHeader header_;
  std::uint32_t count_ = 0;

 private:
  FixedFaces faces_;
  std::uint32_t first_frame_;
  bool exact_;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
};

/// The value with the fewest decimals within `noise`: times as floats would turn 1 into 0.9999999.
double tidy(double value, double noise) {
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4}) {
    const double rounded = std::round(value * scale) / scale;
    if (std::abs(rounded - value) <= noise) return rounded;
  }
  return value;
}

class Pc2Sink final : public CacheSink<FileFormat::pc2> {
 public:
  Pc2Sink(const std::filesystem::path& path, const SequenceInfo& info, const WriteOptions& options)
      : CacheSink(path, info, options), header_at_(file().rewritable_offset()), live_(is_stream(path)) {}

  void write(const Frame& frame) override {
    admit(frame);
    if (count_ == 1 && frame.time) {
      // The header needs the time between frames, so this one waits for the next.
      first_time_ = frame.time;
      waiting_ = frame.positions;
      return;
    }
    if (!started_) start(frame.time);
    if (first_time_ && frame.time) check_even(*frame.time);
    append(file(), frame.positions);
    if (live_) flush(file());
  }

  void commit() override {
    if (!started_) start(std::nullopt);
    flush(file());
    if (!header_at_) {
      check_count();
    } else if (declared_ != count_) {
      header_.frame_count = static_cast<std::int32_t>(count_);
      file().write_at(*header_at_, cache_header_bytes(header_, FileFormat::pc2));
    }
    output_.commit();
  }

 private:
  File& file() { return output_.file(); }

  double noise(float time) const { return 2 * std::numeric_limits<float>::epsilon() * std::abs(time) * fps_; }

  void start(std::optional<float> second_time) {
    started_ = true;
    const double first = first_time_ ? tidy(*first_time_ * fps_, noise(*first_time_)) : scene_frame(0);
    header_.start_frame = static_cast<float>(first);
    if (first_time_ && second_time) {
      header_.frames_per_sample = static_cast<float>(tidy(*second_time * fps_ - first, noise(*second_time)));
    }
    file().write(cache_header_bytes(header_, FileFormat::pc2));
    append(file(), waiting_);
    waiting_ = {};
  }

  void check_even(float time) {
    constexpr double allowed_share = 0.05;  // Of one sample; less cannot be seen.
    const double step = header_.frames_per_sample;
    const double drift = std::abs(time * fps_ - (header_.start_frame + step * (count_ - 1)));
    if (drift <= allowed_share * std::abs(step) + noise(time)) return;
    warnings_.add("uneven", file().name() + ": PC2 cannot hold the frames' uneven times, but MDD can");
  }

  std::optional<std::uint64_t> header_at_;
  bool live_;
  bool started_ = false;
  std::optional<float> first_time_;
  std::vector<double> waiting_;
};

/// The times come first in the file, but last to us. With a known count the positions leave room for
/// them; otherwise they wait in a temporary file.
class MddSink final : public CacheSink<FileFormat::mdd> {
 public:
  MddSink(const std::filesystem::path& path, const SequenceInfo& info, const WriteOptions& options)
      : CacheSink(path, info, options) {
    if (declared_ && !is_stream(path)) {
      output_.file().seek_by(
          static_cast<std::int64_t>(cache_header_size(FileFormat::mdd) + 4ULL * *declared_));
    } else {
      spool_ = temporary_file();
    }
  }

  void write(const Frame& frame) override {
    const float time = frame.time.value_or(static_cast<float>(scene_frame(count_) / fps_));
    admit(frame);
    append_binary(times_, time, cache_byte_order(FileFormat::mdd));
    append(body(), frame.positions);
  }

  void commit() override {
    flush(body());
    header_.frame_count = static_cast<std::int32_t>(count_);
    const std::string front = cache_header_bytes(header_, FileFormat::mdd) + times_;
    if (spool_) {
      output_.file().write(front);
      spool_->seek_by(-std::int64_t{12} * header_.vertex_count * count_);
      std::vector<char> chunk(buffer_bytes);
      while (const std::size_t size = spool_->read(chunk)) output_.file().write({chunk.data(), size});
    } else {
      check_count();
      output_.file().write_at(0, front);
    }
    output_.commit();
  }

 private:
  File& body() { return spool_ ? *spool_ : output_.file(); }

  std::optional<File> spool_;
  std::string times_;
};

}  // namespace

std::unique_ptr<FrameSink> create_pc2(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options) {
  return std::make_unique<Pc2Sink>(path, info, options);
}

std::unique_ptr<FrameSink> create_mdd(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options) {
  return std::make_unique<MddSink>(path, info, options);
}

}  // namespace dynmesh
