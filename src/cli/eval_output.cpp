#include "cli/eval_output.hpp"

#include <algorithm>
#include <array>

#include "dynmesh/error.hpp"

namespace dynmesh::cli {
namespace {

constexpr int script_digits = 9;
constexpr int table_digits = 6;

std::vector<std::string> row(const EvalResult& result, Metric metric) {
  const Evaluation& evaluation = result.evaluation;
  if (metric == Metric::sted && !evaluation.sted) return {label(metric), "none", "needs edges; give --mesh"};
  std::vector<std::string> cells = {label(metric), decimal(result.value(metric), table_digits)};
  if (metric == Metric::kg) cells.back() += " %";
  if (metric == Metric::sted && evaluation.sted) {
    cells.push_back("spatial " + decimal(evaluation.sted->spatial, table_digits) + ", temporal " +
                    decimal(evaluation.sted->temporal, table_digits));
  }
  if (metric == Metric::max_error && evaluation.max_error > 0) {
    cells.push_back("vertex " + std::to_string(evaluation.worst_vertex) + " in frame " +
                    std::to_string(result.first_frame + evaluation.worst_frame));
  }
  return cells;
}

std::vector<std::string> row(const AttributeError& error) {
  const std::string name = printable(error.name);
  if (!error.compared) return {name, "none", "the decoded side lacks it, or has it in another order"};
  if (error.max_error == 0) return {name, "exact"};
  const std::string rms = decimal(error.rms, table_digits);
  const std::string largest = "max error " + decimal(error.max_error, table_digits);
  if (!error.percent) return {name, rms, "degrees RMS; " + largest};
  return {name, decimal(*error.percent, table_digits) + " %",
          "of its standard deviation; RMS " + rms + ", " + largest};
}

Json attribute_error_json(const AttributeError& error) {
  return json_object({{"name", json_string(error.name)},
                      {"percent", error.percent ? json_number(*error.percent) : Json{}},
                      {"rms", error.compared ? json_number(error.rms) : Json{}},
                      {"max_error", error.compared ? json_number(error.max_error) : Json{}}});
}

}  // namespace

double EvalResult::value(Metric metric) const {
  if (metric == Metric::kg) return evaluation.kg;
  if (metric == Metric::rms) return evaluation.rms;
  if (metric == Metric::max_error) return evaluation.max_error;
  if (!evaluation.sted) throw Error("STED needs edges, and neither side has any; give the faces with --mesh");
  return evaluation.sted->total;
}

std::string label(Metric metric) {
  constexpr std::array labels = {"KG error", "STED", "RMS error", "max error"};
  return labels[static_cast<std::size_t>(metric)];
}

std::string eval_text(const EvalResult& result, const std::set<Metric>& metrics) {
  if (metrics.size() == 1) return decimal(result.value(*metrics.begin()), script_digits) + '\n';
  std::vector<std::vector<std::string>> rows;
  for (const Metric metric : {Metric::kg, Metric::sted, Metric::rms, Metric::max_error}) {
    if (metrics.empty() || metrics.contains(metric)) rows.push_back(row(result, metric));
  }
  if (metrics.empty()) {
    for (const AttributeError& error : result.evaluation.attributes) rows.push_back(row(error));
    if (result.bpfv) rows.push_back({"bpfv", decimal(*result.bpfv, table_digits)});
    rows.push_back({"compared", result.compared.describe()});
  }
  return table(rows);
}

Json eval_json(const EvalResult& result) {
  const Evaluation& evaluation = result.evaluation;
  const auto& sted = evaluation.sted;
  JsonMembers members = {{"kg", json_number(evaluation.kg)},
                         {"sted", sted ? json_number(sted->total) : Json{}},
                         {"sted_spatial", sted ? json_number(sted->spatial) : Json{}},
                         {"sted_temporal", sted ? json_number(sted->temporal) : Json{}},
                         {"rms", json_number(evaluation.rms)},
                         {"max_error", json_number(evaluation.max_error)},
                         {"worst_vertex", json_integer(evaluation.worst_vertex)},
                         {"worst_frame", json_integer(result.first_frame + evaluation.worst_frame)},
                         {"vertices", json_integer(evaluation.vertices)},
                         {"frames", json_integer(evaluation.frames.size())}};
  if (result.bpfv) members.emplace_back("bpfv", json_number(*result.bpfv));
  std::vector<Json> attributes(evaluation.attributes.size());
  std::transform(evaluation.attributes.begin(), evaluation.attributes.end(), attributes.begin(),
                 attribute_error_json);
  if (!attributes.empty()) members.emplace_back("attributes", json_array(attributes));
  return json_object(members);
}

void write_frame_csv(const EvalResult& result, std::ostream& output) {
  output << "frame,kg,rms,max_error\n";
  std::uint32_t index = result.first_frame;
  for (const FrameError& frame : result.evaluation.frames) {
    output << index++ << ',' << decimal(frame.kg, script_digits) << ',' << decimal(frame.rms, script_digits)
           << ',' << decimal(frame.max_error, script_digits) << '\n';
  }
}

}  // namespace dynmesh::cli
