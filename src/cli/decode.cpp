#include <memory>

#include "cli/console.hpp"
#include "cli/dmc_input.hpp"
#include "cli/flags.hpp"
#include "cli/paths.hpp"
#include "cli/progress.hpp"
#include "cli/run_count.hpp"
#include "dynmesh/alembic.hpp"

namespace dynmesh::cli {
namespace {

struct DecodeOptions {
  OutputOptions output;
  std::optional<std::uint32_t> lod;
  DecodeSettings settings;
  WriteOptions write;
  bool normals_given = false;
};

void decode_archive(DecodeOptions& options, const std::filesystem::path& path) {
  const std::filesystem::path& output = options.output.required_path();
  DmcInput input(path);
  options.settings.warn = [&](const std::string& message) { log_warning(input.name() + ": " + message); };
  Progress progress("decoding");
  const std::uint32_t frames = input.use([&](std::istream& stream) {
    return decode_to_alembic(stream, output, options.settings, options.write,
                             [&](double done) { progress.update(done); });
  });
  log_details_of(path);
  log_summary(output_name(output) + ": " + std::to_string(frames) + (frames == 1 ? " frame, " : " frames, ") +
              byte_size(file_size(output)) + ", " + progress.finish());
}

void decode(DecodeOptions options, const std::filesystem::path& input, unsigned threads) {
  const std::filesystem::path& output = options.output.required_path();
  refuse_terminal(output);
  if (is_dmc(output))
    throw UsageError("decode writes a folder of frames, or a .pc2, .mdd, .glb or .abc file");
  if (options.write.format != FrameFormat::original && !is_frame_folder(output)) {
    throw UsageError("--format is for a folder of frames, which " + output_name(output) + " is not");
  }
  if (options.normals_given && is_cache_output(output))
    log_warning("--normals has no effect, as a point cache holds no normals");
  options.settings.threads = options.write.threads = threads;
  options.settings.lod = options.lod.value_or(0);
  options.write.overwrite = options.output.overwrite;
  options.write.warn = log_warning;
  options.write.note = log_summary;
  if (is_alembic(output)) return decode_archive(options, input);

  const auto source = open_dmc(input, options.settings);
  Progress progress("decoding", source->info().frame_count);
  const auto sink = create_sequence(output, source->info(), options.write);
  RunCount count;
  for (Frame frame; source->read(frame);) {
    sink->write(frame);
    count.add(frame);
    progress.update(count.frames());
  }
  if (count.frames() == 0) throw Error(input_name(input) + ": holds no frame that can be decoded");
  sink->commit();
  log_details_of(input);
  log_summary(output_name(output) + ": " + count.describe() + ", " + progress.finish());
}

std::vector<FlagGroup> flags(DecodeOptions& options) {
  return {{"Output",
           {output_flag("PATH", "A folder, a .pc2, .mdd, .glb or .abc file, or -", options.output),
            force_flag(options.output.overwrite),
            choice_flag<FrameFormat>(
                "--format", "NAME", "For a folder: convert the frames",
                {{"obj", FrameFormat::obj}, {"ply", FrameFormat::ply}, {"stl", FrameFormat::stl}},
                options.write.format),
            noting(normals_flag(options.write.keep_normals), options.normals_given),
            fps_flag("Frame rate; default the stored one, or else 24", options.write.fps,
                     options.write.fps_given)}},
          {"Input",
           {frames_flag("Only frames A to B-1 of the file, counted from 0", options.settings.frames),
            object_flag(options.settings.objects),
            count_flag("--lod", "Leave out the N finest levels, for a coarser mesh", options.lod),
            switch_flag("--salvage", "Recover the frames before the first fault", options.settings.salvage),
            decoder_memory_flag(options.settings.memory)}}};
}

}  // namespace

Command decode_command(const CommonOptions& common) {
  const auto options = std::make_shared<DecodeOptions>();
  return {
      .name = "decode",
      .operands = "IN.dmc -o OUT",
      .min_operands = 1,
      .summary = "Restore a mesh sequence",
      .details =
          "In a folder, frames get their original names and format, or are OBJ files if\n"
          "the input was one file. IN.dmc may be - for standard input, and -o - writes a\n"
          "PC2 stream to standard output.",
      .groups = flags(*options),
      .examples = {{"Restore the frames", "dynmesh decode anim.dmc -o frames/"},
                   {"Restore an Alembic archive, or make one", "dynmesh decode shot.dmc -o shot.abc"},
                   {"Write ten frames as a point cache",
                    "dynmesh decode anim.dmc --frames 100:110 -o ten.pc2"},
                   {"Make a coarse preview for any glTF viewer",
                    "dynmesh decode anim.dmc --lod 2 -o preview.glb"},
                   {"Recover a file that a crash cut off", "dynmesh decode cut.dmc --salvage -o frames/"}},
      .run = [options, &common](const Paths& inputs) { decode(*options, inputs[0], common.threads); }};
}

}  // namespace dynmesh::cli
