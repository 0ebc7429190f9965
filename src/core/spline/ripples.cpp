#include "core/spline/ripples.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/base/solve.h"
#include "core/spline/areas.h"
#include "core/spline/b_splines.h"

namespace sandpile {
namespace {

// A peak is levelled if that costs less log likelihood than this; or if it has
// fewer rows than this, and less than this share of them. Chance leaves a row
// or two far out in any long tail.
constexpr double kRippleCost = 0.02;
constexpr double kLoneRows = 1.75;
constexpr double kLoneShare = 0.03;
// Peaks closer than this in log density are twins, and neither gives way.
constexpr double kTwins = 1e-6;

// The B-spline coefficients from `first` to `last`, set to one level.
struct Shelf {
  std::size_t first;
  std::size_t last;
  double level;
  double cost = 0;       // In log likelihood.
  double peak_rows = 0;  // Where the spline was above the level.
};

// A spline's coefficients, with the rows that each stands for. Levelling a
// stretch of them levels the spline, and cannot make it turn anywhere else.
class Profile {
 public:
  Profile(const LogSpline& spline, double rows,
          std::optional<double> least_peak)
      : heights(b_spline_coefficients(spline.knots, spline.cubics)),
        lone_rows_(std::min(kLoneRows, kLoneShare * rows)),
        least_peak_(least_peak.value_or(kRippleCost)),
        twins_(least_peak ? 0 : kTwins) {
    const Areas areas(spline);
    double from = spline.knots.front();
    double below = 0;
    for (std::size_t i = 0; i < heights.size(); ++i) {
      const double to = end_of_stretch(spline.knots, i);
      const double share = areas.share_below(to);
      const double log_width = std::log(to - from);
      log_areas_.push_back(log_width + std::log(rows));
      values_.push_back(
          std::log(std::max(share - below, kEpsilon) * areas.total()) -
          log_width);
      from = to;
      below = share;
    }
  }

  // The ripple that costs least to level.
  std::optional<Shelf> faintest_ripple() const {
    const std::vector<std::size_t> turns = turning_places();
    std::optional<Shelf> faintest;
    // Peaks and dips alternate, from a peak to a peak.
    for (std::size_t k = 0; k + 1 < turns.size(); ++k) {
      const std::optional<Shelf> shelf = shelf_across(turns, k);
      if (shelf &&
          (shelf->cost < least_peak_ || shelf->peak_rows < lone_rows_) &&
          (!faintest || shelf->cost < faintest->cost))
        faintest = shelf;
    }
    return faintest;
  }

  void level(const Shelf& shelf) {
    for (std::size_t i = shelf.first; i <= shelf.last; ++i)
      heights[i] = values_[i] = shelf.level;
  }

  std::vector<double> heights;

 private:
  std::vector<std::size_t> turning_places() const {
    std::vector<std::size_t> turns;
    bool rising = true;
    for (std::size_t i = 1; i < heights.size(); ++i) {
      if (rising ? heights[i] < heights[i - 1] : heights[i] > heights[i - 1]) {
        turns.push_back(i - 1);
        rising = !rising;
      }
    }
    if (rising) turns.push_back(heights.size() - 1);
    return turns;
  }

  // The shelf between turns `k` and `k + 1` that keeps the area, if it lies
  // between the turns beyond.
  std::optional<Shelf> shelf_across(const std::vector<std::size_t>& turns,
                                    std::size_t k) const {
    const bool peak_first = k % 2 == 0;
    const auto at = [&](double level) {
      Shelf shelf{turns[k], turns[k + 1], level};
      const double side = peak_first ? 1 : -1;
      const std::size_t first = k > 0 ? turns[k - 1] : 0;
      const std::size_t last =
          k + 2 < turns.size() ? turns[k + 2] : heights.size() - 1;
      while (shelf.first > first &&
             side * (heights[shelf.first - 1] - level) > 0)
        --shelf.first;
      while (shelf.last < last && side * (heights[shelf.last + 1] - level) < 0)
        ++shelf.last;
      return shelf;
    };
    const std::size_t peak = peak_first ? k : k + 1;
    const std::size_t dip = peak_first ? k + 1 : k;
    const double other_peak = heights[turns[2 * dip - peak]];
    if (other_peak < heights[turns[peak]] + twins_) return std::nullopt;
    Interval levels{heights[turns[dip]], heights[turns[peak]]};
    const std::size_t other_dip = 2 * peak - dip;
    if (other_dip < turns.size())
      levels.lo = std::max(levels.lo, heights[turns[other_dip]]);
    if (levels.lo > heights[turns[dip]] && surplus(at(levels.lo)) < 0)
      return std::nullopt;
    constexpr int kHalvings = 50;
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double middle = levels.middle();
      (surplus(at(middle)) > 0 ? levels.lo : levels.hi) = middle;
    }
    return priced(at(levels.middle()));
  }

  double rows_at(std::size_t i, double height) const {
    return std::exp(height + log_areas_[i]);
  }

  double surplus(const Shelf& shelf) const {
    double sum = 0;
    for (std::size_t i = shelf.first; i <= shelf.last; ++i)
      sum += rows_at(i, values_[i]) - rows_at(i, shelf.level);
    return sum;
  }

  Shelf priced(Shelf shelf) const {
    for (std::size_t i = shelf.first; i <= shelf.last; ++i) {
      const double rows = rows_at(i, values_[i]);
      const double excess = rows - rows_at(i, shelf.level);
      shelf.cost += rows * (values_[i] - shelf.level) - excess;
      if (excess > 0) shelf.peak_rows += rows;
    }
    return shelf;
  }

  double lone_rows_;
  double least_peak_;
  double twins_;
  std::vector<double> log_areas_;  // Of each one's stretch, times the rows.
  std::vector<double> values_;     // The log of the mean density there.
};

}  // namespace

void level_ripples(LogSpline& spline, double rows,
                   std::optional<double> least_peak) {
  if (spline.modes().size() == 1) return;
  Profile profile(spline, rows, least_peak);
  // Each shelf takes away a turn, of which there are fewer than coefficients.
  for (std::size_t round = 0; round < profile.heights.size(); ++round) {
    const std::optional<Shelf> shelf = profile.faintest_ripple();
    if (!shelf) return;
    profile.level(*shelf);
    update_cubics(profile.heights, shelf->first, shelf->last, spline.knots,
                  spline.cubics);
  }
}

}  // namespace sandpile
