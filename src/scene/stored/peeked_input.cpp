#include "scene/stored/peeked_input.hpp"

#include <algorithm>
#include <string>

#include "container/chunks.hpp"

namespace dynmesh::scene {
namespace {

/// The signature, the version and the kind of the first chunk.
constexpr std::size_t peeked_bytes = 6;

/// Gives the bytes that were taken, and then the rest. It never reads ahead, so live streams stay live.
class Replay final : public std::streambuf {
 public:
  Replay(std::string taken, std::streambuf* rest) : taken_(std::move(taken)), rest_(rest) {
    setg(taken_.data(), taken_.data(), taken_.data() + taken_.size());
  }

 private:
  int_type underflow() override { return rest_->sgetc(); }
  int_type uflow() override { return rest_->sbumpc(); }
  std::streamsize xsgetn(char* bytes, std::streamsize count) override {
    const std::streamsize own = std::min<std::streamsize>(count, egptr() - gptr());
    std::copy_n(gptr(), own, bytes);
    gbump(static_cast<int>(own));
    return own + (count > own ? rest_->sgetn(bytes + own, count - own) : 0);
  }

  std::string taken_;
  std::streambuf* rest_;
};

}  // namespace

PeekedInput::PeekedInput(std::istream& input) : input_(input) {
  const std::streamoff origin = input.tellg();
  std::string start(peeked_bytes, '\0');
  input.read(start.data(), peeked_bytes);
  if (input.bad()) throw Error(ErrorCode::io, "cannot read the input");
  is_scene_ = start.back() == static_cast<char>(ChunkKind::scene);
  start.resize(static_cast<std::size_t>(input.gcount()));
  input.clear();
  if (origin >= 0 && input.seekg(origin)) return;
  input.clear();
  replay_ = std::make_unique<Replay>(std::move(start), input.rdbuf());
  replayed_.rdbuf(replay_.get());
}

}  // namespace dynmesh::scene
