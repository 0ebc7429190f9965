#include "core/circle/wrapped.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/circle/turn.h"

namespace sandpile {
namespace {

// A Gaussian of this many turns leaves a ripple of under 1e-13.
constexpr double kFlatGaussianTurns = 1.25;
// From this many, any other kernel's ripple follows its leading term to 1e-9.
constexpr double kMostTurns = 512;

// In units of 1 / h. A density above this keeps six digits at the precision of
// the peak.
constexpr double kClearDensity = 1e-3;
// So does a tail's mass above this.
constexpr double kClearMass = 1e-3;
// A lap this far below a logarithm changes neither it nor its slope.
constexpr double kNegligibleLog = 40;

// The laps of this many points, 8 MB, are evaluated together.
constexpr std::size_t kLapsAtOnce = 1 << 20;

double distance_to(Interval range, double x) {
  return std::max({range.lo - x, x - range.hi, 0.0});
}

// The elements of `points` at which `wanted(i)` holds, and their places.
template <class Wanted>
std::pair<std::vector<double>, std::vector<std::size_t>> points_where(
    const std::vector<double>& points, Wanted wanted) {
  std::pair<std::vector<double>, std::vector<std::size_t>> found;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!wanted(i)) continue;
    found.first.push_back(points[i]);
    found.second.push_back(i);
  }
  return found;
}

std::vector<double> shifted(std::vector<double> points, double shift) {
  for (double& point : points) point += shift;
  return points;
}

std::vector<Jet> plain_logs(Kde& kde, int order,
                            const std::vector<double>& points) {
  if (order > 0) return kde.log_jets(order, Precision::value, points);
  std::vector<Jet> jets;
  jets.reserve(points.size());
  for (const double value :
       kde.values(Quantity::log_density, Precision::value, points))
    jets.push_back({value});
  return jets;
}

}  // namespace

Wrapped::Wrapped(const Sample& sample, const Kernel& kernel, double h,
                 double period, std::optional<Cells> cells,
                 const Engine& engine)
    : period_(period),
      narrowed_(narrow(kernel, h, period)),
      plain_(sample, kernel, narrowed_.h, std::move(cells), engine),
      engine_(engine),
      laps_(laps_of(kernel, narrowed_.h, period)) {}

// Whole turns leave the kinks in place. The ripple then falls as 1 / h if the
// kernel jumps, and otherwise as 1 / h^2 or faster.
Wrapped::Narrowed Wrapped::narrow(const Kernel& kernel, double h,
                                  double period) {
  if (kernel.is_gaussian()) {
    const double flat = kFlatGaussianTurns * period;
    return h < flat ? Narrowed{h, 1} : Narrowed{flat, 0};
  }
  const double most = (kernel.is_flat() ? 1 : kMostTurns) * period;
  if (h < most + period) return {h, 1};
  const double narrower = most + std::fmod(h, period);
  return {narrower, kernel.is_flat() ? narrower / h : square(narrower / h)};
}

void Wrapped::evaluate(Quantity quantity, Precision precision,
                       Span<const double> points, Span<double> out) {
  const bool is_tail =
      quantity == Quantity::lower_tail || quantity == Quantity::upper_tail;
  const auto at = [&](const std::vector<double>& batch) {
    if (is_tail) return tails(quantity, precision, batch);
    if (quantity == Quantity::first_moment) return sums(quantity, batch);
    return densities(quantity == Quantity::log_density, precision, batch);
  };
  in_batches(at, is_tail, points, out);
}

std::vector<double> Wrapped::derivatives(int order, Precision precision,
                                         Span<const double> points) {
  const auto plain = [&](const std::vector<double>& near) {
    return plain_.derivatives(order, precision, near);
  };
  std::vector<double> out(points.size());
  in_batches([&](const std::vector<double>& at) { return sums(plain, at); },
             false, points, out);
  return out;
}

std::vector<Jet> Wrapped::log_jets(int order, Precision precision,
                                   Span<const double> points) {
  if (plain_.h() < period_) {
    std::vector<double> at(points.begin(), points.end());
    for (double& x : at) x = within_turn(x, period_);
    return careful_logs(order, at);
  }
  // Under so wide a kernel, no point is faint.
  const auto level = values(Quantity::density, precision, points);
  const auto first = derivatives(1, precision, points);
  const auto highest = derivatives(order, precision, points);
  std::vector<Jet> jets(points.size());
  for (std::size_t i = 0; i < jets.size(); ++i)
    jets[i] = log_of({level[i], first[i], highest[i]});
  return jets;
}

void Wrapped::in_batches(const Vectorised& f, bool is_tail,
                         Span<const double> points, Span<double> out) const {
  const std::size_t batch = kLapsAtOnce / laps_.size();
  for (std::size_t begin = 0; begin < points.size(); begin += batch) {
    engine_.poll(static_cast<double>(begin) /
                 static_cast<double>(points.size()));
    std::vector<double> at(std::min(batch, points.size() - begin));
    for (std::size_t i = 0; i < at.size(); ++i) {
      const double x = points[begin + i];
      at[i] = is_tail ? std::clamp(x, 0.0, period_) : within_turn(x, period_);
    }
    at = f(at);
    std::copy(at.begin(), at.end(), out.begin() + begin);
  }
}

std::vector<double> Wrapped::sums(Quantity quantity,
                                  const std::vector<double>& points) {
  return sums(
      [&](const std::vector<double>& near) {
        return plain_.values(quantity, Precision::peak, near);
      },
      points);
}

// All the laps go in one call, which may cost a pass over the data.
std::vector<double> Wrapped::sums(const Vectorised& plain,
                                  const std::vector<double>& points) const {
  const double reach = plain_.reach();
  std::vector<double> near;
  std::vector<std::pair<std::size_t, double>> terms;
  for (const Lap& lap : laps_) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double t = points[i] + lap.shift;
      if (distance_to(plain_.sample().range, t) > reach) continue;
      near.push_back(t);
      terms.emplace_back(i, lap.factor * narrowed_.share);
    }
  }
  const std::vector<double> values = plain(near);
  std::vector<double> totals(points.size());
  for (std::size_t k = 0; k < terms.size(); ++k)
    totals[terms[k].first] += terms[k].second * values[k];
  return totals;
}

std::vector<double> Wrapped::densities(bool logarithm, Precision precision,
                                       const std::vector<double>& points) {
  std::vector<double> values = sums(Quantity::density, points);
  for (double& value : values) value += (1 - narrowed_.share) / period_;
  if (!logarithm && precision == Precision::peak) return values;

  const auto [faint, places] = points_where(points, [&](std::size_t i) {
    return values[i] * plain_.h() < kClearDensity;
  });
  const std::vector<Jet> logs = careful_logs(0, faint);
  if (logarithm) {
    for (double& value : values) value = std::log(value);
  }
  for (std::size_t k = 0; k < places.size(); ++k)
    values[places[k]] = logarithm ? logs[k].value : std::exp(logs[k].value);
  return values;
}

std::vector<Jet> Wrapped::careful_logs(int order,
                                       const std::vector<double>& points) {
  const Profile& profile = *plain_.kernel().density;
  const double h = plain_.h();
  std::vector<Jet> logs(points.size(), kLogOfZero);
  for (const Lap& lap : laps_) {
    const std::vector<double> all = shifted(points, lap.shift);
    const auto [near, places] = points_where(all, [&](std::size_t i) {
      const double u = distance_to(plain_.sample().range, all[i]) / h;
      return profile.log_envelope(u) - std::log(h) >
             logs[i].value - kNegligibleLog;
    });
    std::vector<Jet> terms = plain_logs(plain_, order, near);
    for (std::size_t k = 0; k < places.size(); ++k) {
      Jet& total = logs[places[k]];
      terms[k].value += std::log(lap.factor);
      if (terms[k].value > total.value) std::swap(total, terms[k]);
      total = log_of_sum(total, terms[k], 1);
    }
  }
  return logs;
}

// Most laps lie far out in the plain estimate's tails, whose own digits are
// costly and matter only to a slight sum.
std::vector<double> Wrapped::tails(Quantity side, Precision precision,
                                   const std::vector<double>& points) {
  std::vector<double> masses = sum_arcs(side, Precision::peak, points);
  if (precision == Precision::peak) return masses;
  const auto [slight, places] = points_where(
      points, [&](std::size_t i) { return masses[i] < kClearMass; });
  if (slight.empty()) return masses;
  const std::vector<double> exact = sum_arcs(side, precision, slight);
  for (std::size_t k = 0; k < places.size(); ++k) masses[places[k]] = exact[k];
  return masses;
}

// The plain estimate's mass on each lap of the arc from an end to the point.
std::vector<double> Wrapped::sum_arcs(Quantity side, Precision precision,
                                      const std::vector<double>& points) {
  const bool lower = side == Quantity::lower_tail;
  const double start = lower ? 0 : period_;
  std::vector<double> ends = points;
  ends.push_back(start);
  std::vector<double> masses(points.size());
  // The laps below the data are measured by the lower tail, and those above
  // by the upper, which are small there and so keep their digits.
  for (const Quantity tail : {Quantity::lower_tail, Quantity::upper_tail}) {
    std::vector<double> at;
    std::vector<double> factors;
    for (const Lap& lap : laps_) {
      const bool below = lap.shift == 0 ? lower : lap.shift < 0;
      if (below != (tail == Quantity::lower_tail)) continue;
      for (const double end : ends) at.push_back(end + lap.shift);
      factors.push_back(tail == side ? lap.factor : -lap.factor);
    }
    const std::vector<double> values = plain_.values(tail, precision, at);
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const double* beyond = &values[k * ends.size()];
      for (std::size_t i = 0; i < points.size(); ++i)
        masses[i] += factors[k] * (beyond[i] - beyond[points.size()]);
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double even = std::abs(points[i] - start) / period_;
    const double mass =
        narrowed_.share * masses[i] + (1 - narrowed_.share) * even;
    masses[i] = even == 0 || even == 1 ? even : std::clamp(mass, 0.0, 1.0);
  }
  return masses;
}

}  // namespace sandpile
