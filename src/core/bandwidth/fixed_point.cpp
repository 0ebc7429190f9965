#include "core/bandwidth/fixed_point.h"

#include <cmath>
#include <utility>

#include "core/bandwidth/plug_in.h"
#include "core/cells/functionals.h"

namespace sandpile {
namespace {

// The paper's seven stages start from the roughness of the seventh derivative.
constexpr std::size_t kFirstOrder = 14;

constexpr double kClearOfTies = 1.4;

// The bandwidth that the chain of pilots leads to from `h`.
double implied_bandwidth(Standardised& data, double h) {
  double psi = data.psi(kFirstOrder, kSqrt2 * h);
  for (std::size_t order = kFirstOrder - 2; order >= 4; order -= 2) {
    const auto r = static_cast<double>(order);
    const double factor = (1 + std::pow(2, -(r + 1) / 2)) / 3;
    psi = data.psi(order, kSqrt2 * pilot_scale(order, psi / factor, data.n));
  }
  return optimal_bandwidth(psi, data.n);
}

Selection solve_fixed_point(Standardised& data, const Scan& scan) {
  return solve(
      [&](double h) { return std::log(h / implied_bandwidth(data, h)); }, scan,
      [&](const std::vector<double>& roots) {
        // The smallest, but for one that is only the pull of the ties.
        const bool doubtful =
            roots.size() > 1 && roots.back() <= kClearOfTies * data.floor;
        return roots[roots.size() - (doubtful ? 2 : 1)];
      });
}

}  // namespace

Selection improved_sheather_jones(const Problem& problem) {
  Standardised data(problem, 0.25);
  Scan scan = data.scan(4 * oversmoothed(1, data.n));
  scan.look_past = 2;
  Selection selection = solve_fixed_point(data, scan);
  // On a very small sample the chain leads ever upwards.
  if (selection.at_range_end && selection.criterion.y.back() <= 0) {
    selection = solve_sheather_jones(data);
    selection.no_fixed_point = true;
  }
  return data.finish(std::move(selection));
}

Selection automatic(const Problem& problem) {
  Standardised data(problem, 0.25, problem.bounds,
                    Standardised::Quartiles::close);
  Selection classic = solve_sheather_jones(data);
  // Only a smaller fixed point matters. The search follows the equation as far
  // down as it leads, but looks for a separate solution only nearby.
  Scan scan = data.scan(1.5 * classic.bw);
  scan.at_least_to =
      classic.bw / (data.n <= Standardised::kDeepScanSize ? 4 : 2);
  scan.look_past = 1.5;
  Selection fixed_point = solve_fixed_point(data, scan);
  // A fixed point within reach of the floor describes the ties, not the
  // density.
  const bool use_fixed_point = fixed_point.bw < classic.bw &&
                               !fixed_point.at_range_end &&
                               fixed_point.bw > kClearOfTies * data.floor;
  Selection selection = std::move(use_fixed_point ? fixed_point : classic);
  selection.solver = use_fixed_point ? "isj" : "sj";
  // Flat data between bounds are best served by the widest bandwidth.
  if (selection.bw >= data.widest) selection.at_range_end = false;
  return data.finish(std::move(selection));
}

}  // namespace sandpile
