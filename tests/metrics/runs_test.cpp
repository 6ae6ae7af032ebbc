#include "dynmesh/metrics.hpp"
#include "support/catch.hpp"
#include "support/clip.hpp"

using namespace dynmesh;
using test::Clip;

namespace {

Evaluation compare_runs(const std::vector<Clip>& a, const std::vector<Clip>& b) {
  test::RunsSource original(a);
  test::RunsSource decoded(b);
  EvaluateOptions options;
  options.local = true;
  return evaluate(original, decoded, options);
}

}  // namespace

TEST_CASE("where faces change, distances sum over all frames and STED is the mean over the frames' runs") {
  const Clip first = test::waving_sheet(6, 2);
  const Clip second = test::waving_sheet(9, 15);
  const Clip empty{{{}, {}, {}}, {}};
  const Evaluation a = compare_runs({first}, {first.noisy(0.01)});
  const Evaluation b = compare_runs({second}, {second.noisy(0.02)});
  const Evaluation all = compare_runs({first, empty, second}, {first.noisy(0.01), empty, second.noisy(0.02)});

  CHECK(all.sted->total == Approx((2 * a.sted->total + 15 * b.sted->total) / 20));
  CHECK(all.sted->temporal == Approx((2 * a.sted->temporal + 15 * b.sted->temporal) / 20));
  const double errors_a = 2 * 36 * a.rms * a.rms;
  const double errors_b = 15 * 81 * b.rms * b.rms;
  CHECK(all.rms == Approx(std::sqrt((errors_a + errors_b) / (2 * 36 + 15 * 81))));
  CHECK(all.kg ==
        Approx(std::sqrt((errors_a + errors_b) / (errors_a / a.kg / a.kg + errors_b / b.kg / b.kg))));
  CHECK(all.worst_frame == 5 + b.worst_frame);
  CHECK(all.worst_local->frame >= 5);
}

TEST_CASE("a short first run has a local error too") {
  const Clip first = test::waving_sheet(6, 1);
  const Clip rest = test::waving_sheet(5, 40);
  CHECK(compare_runs({first, rest}, {first.noisy(0.01), rest}).worst_local->share ==
        compare_runs({first}, {first.noisy(0.01)}).worst_local->share);
}

TEST_CASE("a frame whose sides have other vertex counts is named") {
  const Clip small = test::waving_sheet(3, 2);
  CHECK_THROWS_WITH(compare_runs({small, test::waving_sheet(4, 2)}, {small, small}),
                    mentions("16 vertices in frame 2") && mentions("has 9"));
}
