#include "core/bandwidth/obstacles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/sample/weighted_quantile.h"

namespace sandpile {
namespace {

// A tail is long if this share lies over this many IQRs from the median. The
// normal has 1.5, a gamma of shape 3 has 2.1, and the exponential 2.7.
constexpr double kFarShare = 0.025;
constexpr double kLongTail = 2.5;

// At a hard edge the outermost sqrt(n) rows are at most this many times as
// sparse as the next ones (a normal's are 3 times), and have at least this
// share of the density between the quartiles.
constexpr double kEdgeSparseness = 1.3;
constexpr double kEdgeHeight = 0.7;
// A scale with fewer steps between its quartiles has no edge to speak of.
constexpr double kFewestSteps = 4;

// Cut into this many equal shares, the sample has two scales if the quartiles
// of their lengths differ by this factor. A normal's differ by 2.
constexpr std::size_t kShares = 20;
constexpr double kScaleRatio = 5;

// "Nearly every row" spares this share, for the flanks of the peaks.
constexpr double kSpared = 0.15;

class Quantiles {
 public:
  explicit Quantiles(Curve cumulative) : curve_(std::move(cumulative)) {}

  double operator()(double p) const {
    const std::vector<double>& y = curve_.y;
    const double mass = p * y.back();
    const auto i = static_cast<std::size_t>(
        std::lower_bound(y.begin(), y.end() - 1, mass) - y.begin());
    if (i == 0 || y[i] == y[i - 1]) return curve_.x[i];
    const double part = (mass - y[i - 1]) / (y[i] - y[i - 1]);
    return curve_.x[i - 1] + part * (curve_.x[i] - curve_.x[i - 1]);
  }

  double between(double p, double q) const {
    return std::abs((*this)(q) - (*this)(p));
  }
  double iqr() const { return between(0.25, 0.75); }

 private:
  Curve curve_;
};

// `end` is 0 or 1, and `share` is signed to point inwards from it.
bool is_hard_edge(const Quantiles& quantiles, double end, double share) {
  const double outer = quantiles.between(end, end + share);
  const double next = quantiles.between(end + share, end + 3 * share) / 2;
  return outer < kEdgeSparseness * next &&
         kEdgeHeight * outer < 2 * std::abs(share) * quantiles.iqr();
}

bool has_two_scales(const Quantiles& quantiles) {
  const std::vector<double> cuts = even_points({0, 1}, kShares + 1);
  std::vector<double> lengths;
  for (std::size_t i = 0; i < kShares; ++i)
    lengths.push_back(quantiles.between(cuts[i], cuts[i + 1]));
  std::sort(lengths.begin(), lengths.end());
  return lengths[kShares - 1 - kShares / 4] >
         kScaleRatio * lengths[kShares / 4];
}

std::optional<Lump> heaviest(const std::vector<Lump>& atoms, double total) {
  if (atoms.empty()) return std::nullopt;
  Lump atom = *std::max_element(
      atoms.begin(), atoms.end(),
      [](const Lump& a, const Lump& b) { return a.mass < b.mass; });
  atom.mass /= total;
  return atom;
}

// The number of other rows within `reach` of each lump, weighted by its mass.
std::vector<WeightedRow> neighbours(const std::vector<Lump>& lumps,
                                    double reach) {
  std::vector<WeightedRow> found;
  found.reserve(lumps.size());
  double within = 0;
  std::size_t first = 0;
  std::size_t end = 0;
  for (const Lump& lump : lumps) {
    const double centre = lump.centre();
    for (; end < lumps.size() && lumps[end].centre() <= centre + reach; ++end)
      within += lumps[end].count;
    for (; lumps[first].centre() < centre - reach; ++first)
      within -= lumps[first].count;
    found.push_back({within - 1, lump.mass});
  }
  return found;
}

}  // namespace

Obstacles find_obstacles(const Sample& sample, bool stand_in) {
  std::vector<Lump> lumps = probed_lumps(sample.rows);
  const double total = total_of(lumps, &Lump::mass);
  const double rows = std::min(total_of(lumps, &Lump::count), sample.size());
  Grain grain;
  if (stand_in) {
    grain.loose = std::move(lumps);
  } else {
    grain = find_grain(std::move(lumps));
  }
  Obstacles found;
  found.atom = heaviest(grain.atoms, total);
  if (grain.loose.empty() && grain.blocks.empty()) return found;

  const Quantiles quantiles(cumulative_mass(grain));
  const auto tail = [&](double p) {
    const double reach = quantiles.between(0.5, p);
    return reach > kLongTail * quantiles.iqr() ? reach : 0;
  };
  found.lower_tail = tail(kFarShare);
  found.upper_tail = tail(1 - kFarShare);
  if (rows < kFewestForDetail * grain.copies) return found;
  found.two_scales = has_two_scales(quantiles);
  if (kFewestSteps * grain.step < quantiles.iqr()) {
    const double share = std::sqrt(grain.copies / rows);
    found.lower_edge = is_hard_edge(quantiles, 0, share);
    found.upper_edge = is_hard_edge(quantiles, 1, -share);
  }
  return found;
}

bool mostly_in_peaks(const std::vector<Lump>& lumps, double narrow, double wide,
                     double factor) {
  const std::vector<WeightedRow> around = neighbours(lumps, wide);
  std::vector<WeightedRow> shares = neighbours(lumps, narrow);
  for (std::size_t i = 0; i < lumps.size(); ++i)
    shares[i].x /= std::max(around[i].x, 1.0);
  return weighted_quantile(shares, kSpared) >= factor * narrow / wide;
}

double fewest_neighbours(const std::vector<Lump>& lumps, double reach) {
  std::vector<WeightedRow> counts = neighbours(lumps, reach);
  return weighted_quantile(counts, kSpared);
}

}  // namespace sandpile
