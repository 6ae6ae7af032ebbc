#include "cli/dmc_input.hpp"

#include <cerrno>
#include <cstring>
#include <iostream>

#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/paths.hpp"

namespace dynmesh::cli {
namespace {

class DmcSource final : public FrameSource {
 public:
  DmcSource(const std::filesystem::path& path, DecodeSettings settings) : input_(path) {
    settings.changing_faces = true;
    settings.warn = [this](const std::string& message) { log_warning(input_.name() + ": " + message); };
    decoder_ = input_.use([&](std::istream& stream) { return std::make_unique<Decoder>(stream, settings); });
  }

  const SequenceInfo& info() const override { return decoder_->info(); }

  bool read(Frame& frame) override {
    return input_.use([&](std::istream&) { return decoder_->read(frame); });
  }

 private:
  DmcInput input_;
  std::unique_ptr<Decoder> decoder_;
};

}  // namespace

DmcInput::DmcInput(const std::filesystem::path& path) : name_(input_name(path)) {
  if (is_standard_stream(path)) return;
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw Error(name_ + ": is a folder, not a .dmc file");
  file_.open(path, std::ios::binary);
  if (!file_) throw Error(ErrorCode::io, name_ + ": cannot open: " + std::strerror(errno));
}

std::istream& DmcInput::stream() { return file_.is_open() ? file_ : std::cin; }

ArchiveInfo inspect_dmc(const std::filesystem::path& path) { return DmcInput(path).use(inspect); }

void log_details_of(const std::filesystem::path& path) {
  if (!details_wanted()) return;
  // A range of frames can be read from a file that is damaged elsewhere, and that must stay a success.
  try {
    std::error_code ignored;
    if (is_standard_stream(path) || !is_regular_file(path, ignored))
      throw Error(input_name(path) + " can be read only once");
    log_archive_details(inspect_dmc(path));
  } catch (const Error& error) {
    log_warning(std::string("--verbose cannot list the segments: ") + error.what());
  }
}

std::unique_ptr<FrameSource> open_dmc(const std::filesystem::path& path, const DecodeSettings& settings) {
  return std::make_unique<DmcSource>(path, settings);
}

}  // namespace dynmesh::cli
