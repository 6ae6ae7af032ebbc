#include "encode/attributes/signal_encoder.hpp"

#include "base/exact_math.hpp"
#include "encode/attributes/prediction_fit.hpp"
#include "encode/attributes/residual_search.hpp"
#include "exact/labels.hpp"
#include "metrics/nearness.hpp"

namespace dynmesh {
namespace {

/// A prediction that leaves more of the variance than this adds the positions' components to the signal's
/// own, and takes none away.
constexpr double most_unexplained = 0.25;
/// A velocity whose prediction leaves at most this many squared units is not tried without it, which halves
/// the time.
constexpr double clearly_predicted = 100;
/// Under a bound, the search starts at this RMS error, in units. More saves bits in the model and spends them
/// on corrections.
constexpr double rms_under_bound = 0.33;
/// Bounds the time spent on a rule that the search's estimates keep missing.
constexpr int most_measurements = 6;

/// Nothing if the rule allows less error than the column's numbers or the search's floats can tell.
std::optional<SignalColumn> describe_column(const SourceColumn& source, NumberType type,
                                            const AttributeRule& rule) {
  // Printing on a grid this many times finer than the error adds about 0.1 % to its square.
  constexpr double print_margin = 8;
  constexpr double most_units = 1 << 20;
  SignalColumn column{source.channel, source.column, 1, source.low, source.high, 0, {}};
  if (source.low == source.high) return column;
  const bool bounded = rule.keeping == Keeping::bounded;
  const double magnitude = std::max(std::abs(source.low), std::abs(source.high));
  const double error = bounded ? rule.limit : rule.limit * source.deviation;
  if (!(error > 1e-30) || source.high - source.low > most_units * error) return std::nullopt;
  double rounding = magnitude * (type == NumberType::float32 ? 0x1p-24 : 0x1p-50);
  const double decimals =
      std::max(0.0, std::ceil(std::log10(print_margin / error / (bounded ? rms_under_bound : 1))));
  if (type == NumberType::text && decimals <= most_decimals && magnitude * std::pow(10, decimals) < 1e15) {
    column.decimals = static_cast<std::uint32_t>(decimals) + 1;
    rounding += 0.5 / power_of_ten(column.decimals - 1);
  }
  // A number that is nearly half off is still rounded to the right integer.
  if (is_integer(type)) rounding = -0.49;
  if (2 * rounding > error) return std::nullopt;
  column.unit =
      static_cast<float>(std::min(bounded ? (error - rounding) * (1 - 1e-6) : error, limits::coordinate));
  return column;
}

/// With no prediction but a mean that would take the precision of floats.
std::vector<SignalColumn> unpredicted(const SignalSource& source, std::vector<SignalColumn> columns) {
  constexpr double most_mean = 4096;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const double mean = source.columns()[index].mean;
    if (std::abs(mean) > most_mean * columns[index].unit)
      columns[index].terms.fill({{constant_input, static_cast<float>(mean)}});
  }
  return columns;
}

class SignalEncoder {
 public:
  explicit SignalEncoder(const SignalTask& task)
      : task_(task),
        source_(task.source),
        graph_(row_graph(source_.mesh(), source_.domain(), source_.channel(0))) {
    for (const SourceColumn& column : source_.columns())
      held_.push_back(column.held.empty() ? Bytes() : encode_labels(graph_, column.held));
  }

  CodedSignal encode(const std::vector<SignalColumn>& columns) && {
    const PredictionFit fit = fit_prediction(source_, columns, task_.window);
    const auto width = static_cast<double>(columns.size());
    if (fit.left < 2 * width) {
      Signal signal = signal_of(fit.columns);
      const bool enough = judge(signal, std::nullopt).usage <= 1 && signal.corrections.count() == 0;
      if (enough) return std::move(best_);
    }
    choose_points();
    const bool explains = fit.left < most_unexplained * fit.variance;
    if (explains) search(fit.columns);
    if (!explains || !fit.uses_steps || fit.left > clearly_predicted * width || best_.body.empty())
      search(unpredicted(source_, columns));
    return std::move(best_);
  }

 private:
  Signal signal_of(std::vector<SignalColumn> columns) const {
    Signal signal{channels_of(source_.mesh(), source_.domain()), std::move(columns), {}};
    for (std::size_t index = 0; index < signal.width(); ++index) {
      signal.columns[index].held = held_[index];
      signal.held.push_back(source_.columns()[index].held);
    }
    return signal;
  }

  void choose_points() {
    const bool welded = source_.is_per_vertex() && task_.points && task_.points->is_welded() &&
                        !is_fragmented(task_.points->graph) && source_.agrees_with(*task_.points);
    kind_ = welded                                             ? SignalPoints::of_positions
            : source_.is_per_vertex() && is_fragmented(graph_) ? SignalPoints::nearest
                                                               : SignalPoints::rows;
    points_ = signal_points(kind_, graph_, task_.points, task_.window);
  }

  struct Verdict {
    double usage;
    std::size_t bytes;
  };

  /// Measures the signal, and keeps it if it is the best so far. `feature_bytes` is what its model takes in
  /// memory.
  Verdict judge(Signal& signal, const std::optional<ResidualSearch::Model>& model, double feature_bytes = 0) {
    const SignalErrors errors =
        measure_signal(source_, task_.rule, signal, task_.window, task_.settings.threads);
    SignalBody body;
    body.domain = source_.domain();
    body.columns = signal.columns;
    if (model) {
      body.points = kind_;
      body.predictor = model->predictor;
      body.model = model->body;
    }
    body.correction_count = signal.corrections.count();
    for (const auto& list : signal.exceptions) body.exception_count += list.size();
    const Bytes corrections =
        body.correction_count > 0 ? encode_corrections(signal.corrections, signal.rows()) : Bytes();
    const Bytes exceptions =
        encode_exceptions(signal.exceptions, static_cast<std::uint32_t>(signal.rows() * signal.width()));
    body.corrections = corrections;
    body.exceptions = exceptions;
    body.checksum = errors.checksum;
    Bytes bytes = to_bytes(body);
    const Verdict verdict{errors.usage, bytes.size()};
    if (errors.usage <= 1 && (best_.body.empty() || bytes.size() < best_.body.size()))
      best_ = {std::move(bytes), errors, feature_bytes};
    return verdict;
  }

  void search(std::vector<SignalColumn> columns) {
    Signal signal = signal_of(std::move(columns));
    const bool bounded = task_.rule.keeping == Keeping::bounded;
    ResidualSearch search(source_, signal, task_.window, points_, bounded ? rms_under_bound : 1,
                          task_.settings, task_.memory);
    if (search.feature_bytes() > task_.most_feature_bytes) {
      if (best_.body.empty()) best_.feature_bytes = search.feature_bytes();
      return;
    }
    search.code();
    if (bounded) return balance_corrections(search, signal);
    // The search meets a sum over the columns, but each must meet the rule by itself.
    constexpr double close_enough = 0.95;
    for (int round = 0; round < most_measurements; ++round) {
      const auto model = search.apply(signal);
      if (!model) return;
      const double usage = judge(signal, model, search.feature_bytes()).usage;
      if (usage <= 1 && (usage > close_enough || usage == 0 || round > 0)) return;
      search.search_again(std::max(usage, 0.5));
    }
  }

  /// Moves the model's error one way or the other for as long as that saves bytes.
  void balance_corrections(ResidualSearch& search, Signal& signal) {
    constexpr double least_gain = 0.01;
    double stride = 1.25;
    double least = HUGE_VAL;
    for (int round = 0; round < most_measurements; ++round) {
      const auto model = search.apply(signal);
      if (!model) return;
      const auto bytes = static_cast<double>(judge(signal, model, search.feature_bytes()).bytes);
      const bool gained = bytes < least * (1 - least_gain);
      if (!gained && round > 1) return;
      least = std::min(least, bytes);
      if (!gained) stride = 1 / stride;
      search.search_again(gained ? stride : stride * stride);
    }
  }

  const SignalTask& task_;
  const SignalSource& source_;
  Graph graph_;
  std::vector<Bytes> held_;
  SignalPoints kind_ = SignalPoints::rows;
  std::shared_ptr<const Points> points_;
  CodedSignal best_;
};

}  // namespace

CodedSignal encode_signal(const SignalTask& task) {
  std::vector<SignalColumn> columns;
  for (const SourceColumn& source : task.source.columns()) {
    const auto column = describe_column(source, task.source.channel(columns.size()).type, task.rule);
    if (!column) return {};
    columns.push_back(*column);
  }
  return SignalEncoder(task).encode(columns);
}

}  // namespace dynmesh
