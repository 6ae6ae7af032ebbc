#include <memory>

#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/dmc_input.hpp"
#include "cli/eval_output.hpp"
#include "cli/flags.hpp"
#include "cli/paths.hpp"
#include "cli/progress.hpp"
#include "cli/vertex_map_input.hpp"
#include "dynmesh/report.hpp"

namespace dynmesh::cli {
namespace {

struct EvalOptions {
  std::set<Metric> metrics;
  bool json = false;
  std::optional<double> fail_above;
  std::optional<std::filesystem::path> per_frame;
  std::optional<std::filesystem::path> html;
  bool overwrite = false;
  std::optional<std::filesystem::path> vertex_map;
  ReadOptions read;
  DecodeSettings decode;
  bool memory_given = false;

  bool shows_attributes() const { return metrics.empty() || json; }
  bool file_takes_standard_output() const {
    return (per_frame && is_standard_stream(*per_frame)) || (html && is_standard_stream(*html));
  }
};

struct Side {
  std::unique_ptr<FrameSource> source;
  std::optional<ArchiveInfo> archive;
};

bool is_gltf_side(const Paths& paths) { return paths.size() == 1 && is_gltf(paths[0]); }

Side open_side(const Paths& paths, ReadOptions read, DecodeSettings decode) {
  // These two flags may be meant for the other side, so `warn_of_unused` speaks for both.
  if (!is_gltf_side(paths)) {
    read.clip.reset();
    read.fps_given = false;
  }
  if (!is_dmc(paths[0])) return {open_sequence(paths, read), {}};
  decode.frames = read.frames;
  decode.objects = read.objects;
  decode.threads = read.threads;
  Side side{open_dmc(paths[0], decode), {}};
  // A named pipe can be read only once.
  if (std::filesystem::is_regular_file(paths[0])) side.archive = inspect_dmc(paths[0]);
  if (side.archive) log_archive_details(*side.archive);
  return side;
}

/// --frames selects from the original alone, and --mesh serves the first side that is not a .dmc.
ReadOptions for_decoded_side(ReadOptions read, const Sides& sides) {
  read.frames = {};
  if (!is_dmc(sides.original[0])) read.mesh.reset();
  return read;
}

void check(const EvalOptions& options, const Paths& operands) {
  if (options.fail_above && options.metrics.size() > 1) throw UsageError("--fail-above takes one metric");
  if (options.fail_above.value_or(0) < 0) throw UsageError("--fail-above cannot be negative");
  if (options.json && options.file_takes_standard_output()) {
    throw UsageError("--json and a file cannot share standard output");
  }
  check_outputs({options.per_frame, options.html}, operands, {options.read.mesh, options.vertex_map});
}

void warn_of_unused(const EvalOptions& options, const Sides& sides) {
  const auto warn_if = [](bool unused, const std::string& flag, const char* reason) {
    if (unused) log_warning(flag + " has no effect, as " + reason);
  };
  const bool has_gltf = is_gltf_side(sides.original) || is_gltf_side(sides.decoded);
  const Paths& mesh_side = is_dmc(sides.original[0]) ? sides.decoded : sides.original;
  warn_if(options.read.clip && !has_gltf, "--clip", "neither side is a glTF file");
  warn_if(options.read.fps_given && !has_gltf, "--fps", "neither side is a glTF file");
  warn_if(options.read.mesh && is_dmc(mesh_side[0]), "--mesh", "a .dmc has its own faces");
  warn_if(options.read.mesh && is_gltf_side(mesh_side), "--mesh", "a glTF file has its own faces");
  warn_if(options.memory_given && !is_dmc(sides.original[0]) && !is_dmc(sides.decoded[0]), "--memory",
          "neither side is a .dmc");
  const bool picks_metric = !options.metrics.empty() && !options.fail_above;
  warn_if(picks_metric && options.json, "naming a metric", "--json prints them all");
  warn_if(picks_metric && options.file_takes_standard_output(), "naming a metric",
          "a file takes standard output");
}

/// Whether a side is a .dmc with normals of its own, for which the other side's have to be read.
bool stores_normals(const Paths& paths) {
  if (!is_dmc(paths[0]) || !std::filesystem::is_regular_file(paths[0])) return false;
  const ArchiveInfo archive = inspect_dmc(paths[0]);
  return has_stored_normals(archive) ||
         std::any_of(archive.attributes.begin(), archive.attributes.end(),
                     [](const AttributeInfo& one) { return one.name == "normal"; });
}

/// Measures, and writes the files that were asked for.
EvalResult measure(const EvalOptions& options, const Sides& sides) {
  const Side original = open_side(sides.original, options.read, options.decode);
  Side decoded = open_side(sides.decoded, for_decoded_side(options.read, sides), options.decode);
  const SequenceInfo& info = original.source->info();
  std::optional<OutputFile> html;
  std::optional<OutputFile> csv;
  if (options.html) html.emplace(*options.html, options.overwrite);
  if (options.per_frame) csv.emplace(*options.per_frame, options.overwrite);

  EvaluateOptions evaluation;
  evaluation.threads = options.read.threads;
  evaluation.sted = options.metrics.empty() || options.metrics.contains(Metric::sted) || options.json || html;
  evaluation.attributes = options.shows_attributes();
  if (options.vertex_map) {
    decoded.source = in_input_order(std::move(decoded.source), *options.vertex_map);
  } else if (decoded.archive && decoded.archive->reordered) {
    log_warning(input_name(sides.decoded) + " was encoded with --reorder; to compare it with the encoder's " +
                "input, give --vertex-map");
  }
  EvalResult result;
  Progress progress("comparing", info.frame_count);
  evaluation.observe = [&](std::uint32_t index, const Frame& frame, std::span<const double>) {
    result.compared.add(frame);
    progress.update(index + 1);
  };

  const ReportOptions report{input_name(sides.original), input_name(sides.decoded),
                             decoded.archive ? decoded.archive : original.archive};
  result.first_frame = options.read.frames.begin;
  if (report.archive) result.bpfv = report.archive->bpfv;
  result.evaluation =
      html ? write_report(*original.source, *decoded.source, evaluation, report, html->stream())
           : evaluate(*original.source, *decoded.source, evaluation);
  progress.finish();
  if (csv) write_frame_csv(result, csv->stream());
  if (html) html->commit();
  if (csv) csv->commit();
  return result;
}

void eval(EvalOptions options, const Paths& operands, unsigned threads) {
  check(options, operands);
  options.read.threads = threads;
  options.read.warn = log_warning;
  options.read.positions_only = true;
  options.read.changing_faces = true;
  const Sides sides = split_sides(operands);
  warn_of_unused(options, sides);
  if (options.shows_attributes() && stores_normals(sides.decoded)) {
    options.read.positions_only = false;
    options.read.own_normals = true;
  }
  const EvalResult result = measure(options, sides);
  if (!options.file_takes_standard_output()) {
    print(options.json ? eval_json(result).text + '\n' : eval_text(result, options.metrics));
  }
  const Metric judged = options.metrics.empty() ? Metric::kg : *options.metrics.begin();
  if (options.fail_above && !(result.value(judged) <= *options.fail_above)) {
    throw Error("the " + label(judged) + " of " + decimal(result.value(judged), 9) + " is above " +
                decimal(*options.fail_above, 9));
  }
}

std::vector<FlagGroup> flags(EvalOptions& options) {
  const auto metric_flag = [&options](const char* name, const char* help, Metric metric) {
    return Flag{name, "", help, [&options, metric](const std::string&) { options.metrics.insert(metric); }};
  };
  return {{"Metrics",
           {metric_flag("--kg", "KG error, in percent", Metric::kg),
            metric_flag("--sted", "STED error, which follows what viewers notice", Metric::sted),
            metric_flag("--rms", "Root mean square distance, in model units", Metric::rms),
            metric_flag("--max-error", "Largest distance, in model units", Metric::max_error)}},
          {"Output",
           {switch_flag("--json", "Print every metric as one JSON object", options.json),
            number_flag("--fail-above", "X", "Exit with 1 if the metric, by default KG, is above X",
                        options.fail_above),
            file_flag("--per-frame", "Write each frame's errors as CSV", options.per_frame),
            file_flag("--html", "Write a page that plays both sides and maps the error", options.html),
            force_flag(options.overwrite)}},
          {"Input",
           {file_flag("--vertex-map", "The map that encode --reorder wrote", options.vertex_map),
            file_flag("--mesh", "Faces for a point cache; STED needs them", options.read.mesh),
            frames_flag("DECODED holds only frames A to B-1 of ORIGINAL", options.read.frames),
            object_flag(options.read.objects), clip_flag(options.read), sampling_flag(options.read),
            noting(decoder_memory_flag(options.decode.memory), options.memory_given)}}};
}

}  // namespace

Command eval_command(const CommonOptions& common) {
  const auto options = std::make_shared<EvalOptions>();
  return {.name = "eval",
          .operands = "ORIGINAL DECODED",
          .min_operands = 2,
          .more_operands = true,
          .summary = "Measure how far one sequence is from another",
          .details =
              "Each side is anything that encode reads, or a .dmc file; the shell may expand a\n"
              "glob for either. One metric prints a bare number; several or none print a table.",
          .groups = flags(*options),
          .examples = {{"Show every metric", "dynmesh eval anim/ anim.dmc"},
                       {"Stop a script if a vertex is off by more than 0.001",
                        "dynmesh eval --max-error --fail-above 0.001 anim/*.obj frames/*.obj"},
                       {"See the error in a browser", "dynmesh eval anim/ anim.dmc --html report.html"}},
          .run = [options, &common](const Paths& operands) { eval(*options, operands, common.threads); }};
}

}  // namespace dynmesh::cli
