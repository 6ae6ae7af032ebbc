// The commands that take .dmc files as they are: info, verify and concat.
#include <deque>
#include <memory>

#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/dmc_input.hpp"
#include "cli/flags.hpp"
#include "cli/paths.hpp"
#include "cli/progress.hpp"

namespace dynmesh::cli {
namespace {

void show_info(const std::filesystem::path& path, bool json) {
  const SceneInfo scene = DmcInput(path).use(inspect_scene);
  print(json ? archive_json(path.string(), scene).text + '\n'
             : archive_table(input_name(path), scene.archive) + object_tree(scene.objects));
  log_archive_details(scene.archive);
}

/// A fault in one file does not hide the state of the others.
void verify_files(const Paths& paths, DecodeSettings settings, unsigned threads) {
  settings.threads = threads;
  std::size_t faulty = 0;
  for (const auto& path : paths) {
    try {
      DmcInput input(path);
      const Progress progress("verifying");
      const ArchiveInfo archive = input.use([&](std::istream& stream) { return verify(stream, settings); });
      log_archive_details(archive);
      log_summary(archive_summary(input.name(), archive) + ": OK");
    } catch (const Error& error) {
      if (paths.size() == 1) throw;
      log_error(error.what());
      ++faulty;
    }
  }
  if (faulty > 0)
    throw Error(std::to_string(faulty) + " of " + std::to_string(paths.size()) + " files failed");
}

void concat_files(const Paths& paths, const OutputOptions& options) {
  refuse_terminal(options.required_path());
  check_outputs({options.path}, paths);
  std::deque<DmcInput> files;
  std::vector<ConcatInput> inputs;
  for (const auto& path : paths) {
    DmcInput& file = files.emplace_back(path);
    inputs.push_back({file.name(), &file.stream()});
  }
  OutputFile output(options.required_path(), options.overwrite);
  const Progress progress("joining");
  const ArchiveInfo archive = concat(inputs, output.stream());
  output.commit();
  log_archive_details(archive);
  log_summary(archive_summary(output_name(options.required_path()), archive));
}

}  // namespace

Command info_command() {
  const auto json = std::make_shared<bool>();
  return {.name = "info",
          .operands = "IN.dmc",
          .min_operands = 1,
          .summary = "Describe a .dmc file",
          .details =
              "Shows the vertices, frames, method, achieved error and bytes per section, and the\n"
              "objects of a scene. It checks every byte's checksum and decodes nothing. With -v\n"
              "it lists the segments.",
          .groups = {{"Output", {switch_flag("--json", "Print one JSON object", *json)}}},
          .examples = {{"See where the bytes went", "dynmesh info anim.dmc"},
                       {"Read one value in a script", "dynmesh info --json anim.dmc | jq .frames"}},
          .run = [json](const Paths& paths) { show_info(paths[0], *json); }};
}

Command verify_command(const CommonOptions& common) {
  const auto settings = std::make_shared<DecodeSettings>();
  return {.name = "verify",
          .operands = "IN.dmc...",
          .min_operands = 1,
          .more_operands = true,
          .summary = "Check .dmc files",
          .details =
              "Decodes each file in full, checks the result against the checksums that the\n"
              "encoder stored, and writes nothing.",
          .groups = {{"Input", {decoder_memory_flag(settings->memory)}}},
          .examples = {{"Check an archive", "dynmesh verify shots/*.dmc"}},
          .run = [settings, &common](const Paths& paths) { verify_files(paths, *settings, common.threads); }};
}

Command concat_command() {
  const auto output = std::make_shared<OutputOptions>();
  return {.name = "concat",
          .operands = "IN.dmc... -o OUT.dmc",
          .min_operands = 1,
          .more_operands = true,
          .summary = "Join .dmc files of one mesh without coding them again",
          .details =
              "Ranges made by encode --frames are put in frame order, and must leave no gap and\n"
              "not overlap. Files that all start at frame 0 are joined in the order given.",
          .groups = {{"Output",
                      {output_flag("FILE", "The joined file, or - for standard output", *output),
                       force_flag(output->overwrite)}}},
          .examples = {{"Join ranges that were encoded apart", "dynmesh concat part-*.dmc -o anim.dmc"}},
          .run = [output](const Paths& paths) { concat_files(paths, *output); }};
}

}  // namespace dynmesh::cli
