#include "core/bandwidth/plug_in.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth/reference.h"
#include "core/cells/functionals.h"

namespace sandpile {

namespace {

// Below the pilots' own scales, so that the estimate can reuse their cells.
constexpr double kFinestScale = 0.375;

// The paper's pilot scales for psi_4 and psi_6 under a normal reference, and
// the factor that ties the final pilot to the bandwidth.
constexpr double kPilot4 = 1.24;
constexpr double kPilot6 = 1.23;
constexpr double kPilotOfBandwidth = 1.357;

// How far the scan reaches above the oversmoothed bandwidth and below a root.
constexpr double kScanMargin = 1.5;

}  // namespace

Selection direct_plug_in(const Problem& problem) {
  Standardised data(problem, kFinestScale);
  Selection selection;
  selection.bw =
      optimal_bandwidth(two_stage_psi(data.pairs, 4, data.n), data.n);
  return data.finish(std::move(selection));
}

Selection solve_sheather_jones(Standardised& data) {
  const double n = data.n;
  const double ratio = data.psi(4, kPilot4 * std::pow(n, -1.0 / 7)) /
                       data.psi(6, kPilot6 * std::pow(n, -1.0 / 9));
  const double pilot = kPilotOfBandwidth * std::pow(ratio, 1.0 / 7);
  const auto excess = [&](double h) {
    const double psi4 = data.psi(4, pilot * std::pow(h, 5.0 / 7));
    return std::log(h / optimal_bandwidth(psi4 * n / (n - 1), n));
  };
  Scan scan = data.scan(kScanMargin * oversmoothed(1, n));
  while (scan.top < data.widest && excess(scan.top) <= 0) scan.top *= 2;
  scan.at_least_to = scan.top;
  scan.look_past = kScanMargin;
  return solve(excess, scan,
               [](const std::vector<double>& roots) { return roots.front(); });
}

Selection sheather_jones(const Problem& problem) {
  Standardised data(problem, kFinestScale);
  return data.finish(solve_sheather_jones(data));
}

}  // namespace sandpile
