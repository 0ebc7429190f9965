#include "core/sample/quantile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/sample/partial_tally.h"

namespace sandpile {
namespace {

// The inverse ECDF, as a function of the cumulative weight.
class InverseEcdf {
 public:
  InverseEcdf(Tally tally, double below, double above) {
    if (below > 0) {
      values_.push_back(-kInfinity);
      ends_.push_back(below);
    }
    if (above > 0) tally.append(kInfinity, above);
    for (std::size_t i = 0; i < tally.size(); ++i) {
      values_.push_back(tally.values[i]);
      ends_.push_back(below += tally.weights[i]);
    }
  }

  double at(double weight) const { return values_[index_at(weight)]; }

  // Overlaps under `slack` are rounding, and must not let in an infinite value.
  double mean_over(Interval window, double slack) const {
    const std::size_t first = index_at(window.lo + slack);
    const std::size_t last = std::max(first, index_at(window.hi - slack));
    double mean = 0;
    for (std::size_t i = first; i <= last; ++i) {
      const double lo = i == first ? window.lo : ends_[i - 1];
      const double hi = i == last ? window.hi : ends_[i];
      if (hi > lo) mean += (hi - lo) / window.width() * values_[i];
    }
    return std::clamp(mean, values_[first], values_[last]);
  }

 private:
  std::size_t index_at(double weight) const {
    return std::lower_bound(ends_.begin(), ends_.end() - 1, weight) -
           ends_.begin();
  }

  std::vector<double> values_;
  std::vector<double> ends_;
};

double blend(double a, double b, double share) {
  if (share == 0 || a == b) return a;
  return std::clamp((1 - share) * a + share * b, a, b);
}

// The rank that a type gives to `p`. Ranks within rounding of a whole number
// are taken as whole, as in stats::quantile().
double rank_of(double p, double n, int type) {
  if (type <= 3) {
    const double position = type == 3 ? n * p - 0.5 : n * p;
    const double whole = std::floor(position * (1 + 4 * kEpsilon));
    if (position > whole) return whole + 1;
    if (type == 3) return whole + std::abs(std::fmod(whole, 2));
    return type == 2 ? whole + 0.5 : whole;
  }
  if (type == kHinges) {
    const double depth = std::floor((n + 3) / 2) / 2;
    return p == 0.5 ? (n + 1) / 2 : (p < 0.5 ? depth : n + 1 - depth);
  }
  if (type == 7) return 1 + (n - 1) * p;
  constexpr std::array<double, 6> kLowOffset = {0, 0.5, 0, 1, 1.0 / 3, 0.375};
  const double a = kLowOffset.at(type - 4);
  const double b = type == 4 ? 1 : a;
  const double rank = a + p * (n + 1 - a - b);
  const double whole = std::round(rank);
  return std::abs(rank - whole) < 4 * kEpsilon ? whole : rank;
}

struct Ranking {
  double n;
  double total;
  int type;
  bool by_count;  // Ranks are cumulative weights.

  double rank(double p) const {
    if (!by_count && type <= 2) return n * p;
    return std::clamp(rank_of(p, n, type), 1.0, std::max(n, 1.0));
  }

  // The cumulative weights on which the quantile depends.
  Interval reach(double p) const {
    const double unit = total / n;
    return {(rank(p) - 1) * unit, (rank(p) + 1) * unit};
  }

  double quantile(const InverseEcdf& inverse, double p) const {
    const double r = rank(p);
    if (by_count) {
      const double whole = std::floor(r);
      return blend(inverse.at(whole - kCountSlack),
                   inverse.at(whole + 1 - kCountSlack), r - whole);
    }
    const double unit = total / n;
    const double slack = 64 * kEpsilon * total;
    if (type > 3) return inverse.mean_over({(r - 1) * unit, r * unit}, slack);
    return blend(inverse.at(r * unit - slack), inverse.at(r * unit + slack),
                 type == 2 ? 0.5 : 0);
  }
};

// Interpolating between neighbouring doubles can step back by an ulp.
void make_monotone(Span<const double> probs, std::vector<double>& values) {
  if (std::is_sorted(probs.begin(), probs.end()) &&
      std::is_sorted(values.begin(), values.end())) {
    return;
  }
  std::vector<std::size_t> order(probs.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return probs[a] < probs[b]; });
  double highest = -kInfinity;
  for (const std::size_t i : order) {
    if (values[i] < highest) values[i] = highest;
    if (values[i] > highest) highest = values[i];
  }
}

}  // namespace

std::vector<double> quantiles(const Sample& sample, Span<const double> probs,
                              int type, Infinities infinities,
                              const Engine& engine) {
  const bool keep = infinities == Infinities::keep;
  const Mass below = keep ? sample.minus_infinity : Mass{};
  const Mass above = keep ? sample.plus_infinity : Mass{};
  Mass all = sample.finite;
  all += below;
  all += above;
  std::vector<double> result(probs.size(), kNaN);
  if (all.rows == 0) return result;

  const Ranking ranking{all.effective_size(sample.rows.weighting), all.weight,
                        type, sample.rows.weighting != Weighting::sampling};
  std::vector<Interval> shares;
  for (const double p : probs) {
    if (p == 0 || p == 1) continue;
    const Interval reach = ranking.reach(p);
    shares.push_back({(reach.lo - below.weight) / sample.finite.weight,
                      (reach.hi - below.weight) / sample.finite.weight});
  }
  Tally finite;
  if (sample.finite.rows > 0 && !shares.empty()) {
    finite = tally_around(sample.rows, shares, engine);
  }
  const InverseEcdf inverse(std::move(finite), below.weight, above.weight);

  for (std::size_t i = 0; i < probs.size(); ++i) {
    if (probs[i] == 0) {
      result[i] = below.rows > 0 ? -kInfinity : sample.range.lo;
    } else if (probs[i] == 1) {
      result[i] = above.rows > 0 ? kInfinity : sample.range.hi;
    } else {
      result[i] = ranking.quantile(inverse, probs[i]);
    }
  }
  make_monotone(probs, result);
  return result;
}

std::vector<double> sorted_quantiles(Span<const PlainRow> sorted,
                                     Span<const double> probs, int type) {
  const auto n = static_cast<double>(sorted.size());
  const Ranking ranking{n, n, type, true};
  std::vector<double> result(probs.size());
  for (std::size_t i = 0; i < probs.size(); ++i) {
    const double p = probs[i];
    const double rank = p == 0 ? 1 : (p == 1 ? n : ranking.rank(p));
    const auto whole = static_cast<std::size_t>(rank);
    result[i] =
        blend(sorted[whole - 1].x, sorted[std::min(whole, sorted.size() - 1)].x,
              rank - static_cast<double>(whole));
  }
  make_monotone(probs, result);
  return result;
}

}  // namespace sandpile
