#include <unistd.h>

#include <array>
#include <cerrno>
#include <streambuf>

#include "dynmesh/files.hpp"
#include "platform/staged_file.hpp"

namespace dynmesh {
namespace {

class FileBuffer : public std::streambuf {
 public:
  explicit FileBuffer(File& file) : file_(file) { restart(); }

 protected:
  int sync() override {
    const std::string_view waiting(pbase(), pptr() - pbase());
    restart();
    file_.write(waiting);
    return 0;
  }

  int_type overflow(int_type letter) override {
    sync();
    return letter == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(letter));
  }

  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (count < std::ssize(space_)) return std::streambuf::xsputn(bytes, count);
    sync();
    file_.write({bytes, static_cast<std::size_t>(count)});
    return count;
  }

 private:
  void restart() { setp(space_.data(), space_.data() + space_.size()); }

  File& file_;
  std::array<char, 1 << 16> space_;
};

}  // namespace

struct OutputFile::State {
  State(const std::filesystem::path& path, bool overwrite) : staged(path, overwrite) {
    stream.imbue(std::locale::classic());
    stream.exceptions(std::ios::badbit);  // Lets the buffer's Error through.
  }

  StagedFile staged;
  FileBuffer buffer{staged.file()};
  std::ostream stream{&buffer};
};

OutputFile::OutputFile(const std::filesystem::path& path, bool overwrite)
    : state_(std::make_unique<State>(path, overwrite)) {}

OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() { return state_->stream; }

void OutputFile::commit() {
  File& file = state_->staged.file();
  if (state_->stream.bad())
    throw Error(ErrorCode::io, "cannot complete " + file.name() + ": an earlier write failed");
  state_->stream.flush();
  // People delete their originals next, so an archive must be on the disk before it has a name.
  if (file.remaining() && fdatasync(file.descriptor()) != 0 && errno != EINVAL) {
    throw_system_error("write", file.name());
  }
  state_->staged.commit();
}

}  // namespace dynmesh
