#include "core/bandwidth/automatic.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/bandwidth/fixed_point.h"
#include "core/bandwidth/obstacles.h"
#include "core/bandwidth/plug_in.h"
#include "core/cells/functionals.h"

namespace sandpile {
namespace {

// The least bandwidth within reach, as a share of Sheather-Jones's: a half,
// with room for the difference between one program's answer and another's.
constexpr double kReach = 0.51;

// A bandwidth above this share of it costs no part of the curve anything that
// shows, so the sample need not be examined.
constexpr double kSlight = 0.9;

// Roughness is more than chance past this many standard errors. Its
// distribution is skewed, and a false alarm would hide real detail.
constexpr double kSignificant = 4;

// Noise is measured above this many floors, where no lattice shows, and below
// this share of the sd, where the density's overall shape does not.
constexpr double kAboveLattice = 2.5;
constexpr double kBelowShape = 0.45;

// However much is noise, this many rows' worth is kept: enough for plain humps.
constexpr double kLeastSize = 30;

// A sample is made of peaks if its rows are this many times more crowded within
// a Sheather-Jones bandwidth than within half a standard deviation.
constexpr double kCrowding = 3;
// They are humps, not chance clumps, if within two of their own bandwidths the
// rows have this many others, or this share of a small sample.
constexpr double kHumpRows = 10;
constexpr double kHumpShare = 0.1;

Selection solved_by(const char* solver, Selection selection) {
  selection.solver = solver;
  return selection;
}

// The improved equation's smallest solution below `classic`, or the end of the
// reach if it leads further.
std::optional<Selection> follow_detail(Standardised& data, double classic) {
  const double reach = kReach * classic;
  const double lowest = std::max(reach, kClearOfTies * data.floor);
  if (lowest >= classic) return std::nullopt;
  Scan scan = data.scan(classic);
  scan.floor = scan.at_least_to = scan.usual_end = lowest;
  Selection fine = solve_fixed_point(data, scan);
  const double excess = fine.criterion.y.front();
  if (excess <= 0 && !fine.at_range_end && fine.bw < classic) return fine;
  // Towards the floor, it is the ties that lead on.
  if (excess <= 0 || lowest > reach) return std::nullopt;
  fine.bw = lowest;
  fine.at_range_end = fine.collapse_avoided = false;
  fine.finer_detail = true;
  return fine;
}

// The improved equation's solution, however small, for a sample of narrow humps
// far apart, whose distance the normal reference takes for their width.
std::optional<Selection> resolve_humps(const Sample& sample, Standardised& data,
                                       double classic) {
  const std::vector<Lump> lumps = probed_lumps(sample.rows);
  if (!mostly_in_peaks(lumps, classic * data.unit, data.unit / 2, kCrowding))
    return std::nullopt;
  Scan scan = data.scan(classic);
  scan.at_least_to = kReach * classic;
  scan.look_past = 1;
  Selection fine = solve_fixed_point(data, scan);
  const double enough =
      std::min(kHumpRows, kHumpShare * total_of(lumps, &Lump::count));
  if (fine.at_range_end || fine.bw <= kClearOfTies * data.floor ||
      fewest_neighbours(lumps, 2 * fine.bw * data.unit) < enough)
    return std::nullopt;
  return fine;
}

// How many times rougher the sample is, beyond reach, than independent draws
// from a smooth density would be, less what chance could add; at least 1. Each
// row taken k times gives k. The high order keeps wider features out of it.
double dispersion(Standardised& data, double classic) {
  const double scale =
      std::max(kSqrt2 * kReach * classic, kAboveLattice * data.floor);
  if (scale > kBelowShape) return 1;
  const double peak = normal_derivative_at_zero(kFirstOrder);
  const double ratio = data.psi(kFirstOrder, scale) * data.n / peak *
                       std::pow(scale, static_cast<double>(kFirstOrder + 1));
  const double variance = 2 * data.psi(0, scale) * scale *
                          normal_psi(2 * kFirstOrder) / square(peak);
  return std::max(ratio - kSignificant * std::sqrt(variance), 1.0);
}

// Whether fine detail would serve one part of the sample at the cost of the
// rest: a spike that was cut down, the head of a long tail, the finer scale.
bool detail_is_local(const Sample& sample) {
  if (!sample.rows.thinning.empty()) return true;
  const Obstacles found = find_obstacles(sample, sample.ties.has_value());
  return found.long_tail() || found.two_scales;
}

Selection choose(const Sample& sample, Standardised& data) {
  Selection classic = solve_sheather_jones(data);
  std::optional<Selection> fine = follow_detail(data, classic.bw);
  const bool finer_detail = fine && fine->finer_detail;
  if (finer_detail) {
    if (auto humps = resolve_humps(sample, data, classic.bw))
      return solved_by("isj", std::move(*humps));
  }
  if (data.n < kFewestForDetail) fine.reset();
  classic.finer_detail = fine && finer_detail;
  const double size =
      std::max(data.n / dispersion(data, classic.bw), kLeastSize);
  if (size < data.n) {
    data.n = size;
    classic = solve_sheather_jones(data);
    // On a lattice, the noise is most likely heaping.
    classic.finer_detail = fine && finer_detail && data.floor == 0;
  } else if (fine &&
             (fine->bw > kSlight * classic.bw || !detail_is_local(sample))) {
    return solved_by("isj", std::move(*fine));
  }
  return solved_by("sj", std::move(classic));
}

}  // namespace

Selection automatic(const Problem& problem) {
  Standardised data(problem, kFinestFixedPoint * peak_narrowing(problem.sample),
                    problem.bounds, Standardised::Quartiles::close);
  Selection selection = choose(
      problem.outline != nullptr ? *problem.outline : problem.sample, data);
  // Flat data between bounds are best served by the widest bandwidth.
  if (selection.bw >= data.widest) selection.at_range_end = false;
  return data.finish(std::move(selection));
}

}  // namespace sandpile
