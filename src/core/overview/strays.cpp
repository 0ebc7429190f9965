#include "core/overview/strays.h"

#include <algorithm>
#include <cmath>

#include "core/overview/tail.h"

namespace sandpile {
namespace {

// A leap is the ratio of two neighbours' distances from the median. The
// constants below were set on simulated samples, of 20 to 5,000 rows from
// uniform to Cauchy, so that about one clean sample in a hundred has a stray.

// Fewer rows than this show no tail to judge by.
constexpr double kFewestRows = 8;
// More rows than two, and than this share, are a hump of their own.
constexpr double kMostStrays = 0.03;

// No shorter leap is a stray's, and any longer one is.
constexpr Interval kLeaps = {2.2, 1000};

// The weight of a tail is judged from this share of the rows, or from this many
// times their square root if that is fewer.
constexpr double kTailShare = 0.25;
constexpr double kTailRoots = 2;
// In a tail of index g, the log of the last leap is exponential with mean g. A
// stray's is this many means, after adding the second over the rows behind g.
constexpr double kSurprise = 8;
constexpr double kDoubt = 1.6;

// Few rows say little of g, but may be compact: then the gap to a stray is the
// rest's reach, times the square of that in IQRs (a normal's at the least),
// times a factor that falls to a half as the rows pass these few.
constexpr double kNormalReach = 1.6;
constexpr double kFewRows = 24;

class Reach {
 public:
  Reach(const Tail& tail, double rows, double step)
      : tail_(tail),
        rows_(rows),
        median_(tail.value_past(rows / 2)),
        step_(step) {}

  // The outermost value that is no stray.
  double end() const {
    std::size_t kept = 0;
    double outside = 0;
    double outer_logs = 0;
    for (std::size_t i = 1; i < tail_.size() && distance(i) > 0; ++i) {
      outside += tail_.count(i - 1);
      if (outside > std::max(2.0, kMostStrays * rows_)) break;
      outer_logs += std::log(distance(i - 1));
      const double leap = distance(i - 1) / distance(i);
      if (leap < kLeaps.lo) continue;
      // Several strays are less likely than one, but there are more ways to
      // find them. Tied rows are one event.
      const double surprise = std::sqrt(i) * std::log(leap);
      // The nearest stray must not hide the further ones.
      const double typical_leap =
          std::exp(outer_logs / static_cast<double>(i)) / distance(i);
      if (leap > kLeaps.hi || surprise > kSurprise * tail_index(i) ||
          (typical_leap > leap_from_compact(i) && !is_near_in_logs(i)))
        kept = i;
    }
    return tail_.value(kept);
  }

 private:
  // The step keeps 0, 1, 4 from looking like a leap.
  double distance(std::size_t i) const {
    return tail_.beyond(i, median_) + step_;
  }

  // Hill's (1975) estimate from the rows from value `first` in, less about what
  // it is for a normal tail, whose index is 0.
  double tail_index(std::size_t first) const {
    const double wanted =
        std::min(kTailShare * rows_, kTailRoots * std::sqrt(rows_));
    double used = 0;
    double logs = 0;
    std::size_t i = first;
    for (; used < wanted && i + 1 < tail_.size() && distance(i + 1) > 0; ++i) {
      used += tail_.count(i);
      logs += tail_.count(i) * std::log(distance(i));
    }
    if (used == 0) return kInfinity;
    const double hill = logs / used - std::log(distance(i));
    const double normal = 0.5 / std::log(0.5 * rows_ / wanted + 1);
    return std::max(hill - normal, 0.0) + kDoubt / wanted;
  }

  double leap_from_compact(std::size_t first) const {
    const double iqr =
        std::abs(tail_.value_past(rows_ / 4) - tail_.value_past(3 * rows_ / 4));
    const double reach = std::max(
        distance(first), step_ - tail_.beyond(tail_.size() - 1, median_));
    const double iqrs = std::max(reach / (iqr + step_), kNormalReach);
    return 1 + reach / distance(first) * square(iqrs) *
                   (1 + square(kFewRows / rows_)) / 2;
  }

  // A few values of a skewed amount often look compact by chance.
  bool is_near_in_logs(std::size_t first) const {
    const double least = tail_.value(tail_.size() - 1);
    const double next = tail_.value(first);
    return least >= 0 && next > least &&
           square(tail_.value(first - 1) / next) < next / (least + step_);
  }

  const Tail& tail_;
  double rows_;
  double median_;
  double step_;
};

}  // namespace

Interval range_without_strays(const Tally& tally, double step) {
  const double rows = tally.total();
  if (rows < kFewestRows) return {tally.values.front(), tally.values.back()};
  const Tail lower(tally, Side::lower);
  const Tail upper(tally, Side::upper);
  return {Reach(lower, rows, step).end(), Reach(upper, rows, step).end()};
}

}  // namespace sandpile
