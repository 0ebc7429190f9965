#include "core/kde/sorted_sums.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/base/legendre.h"

namespace sandpile {
namespace {

// The whole number beyond which a kernel is negligible.
int whole_reach(const Kernel& kernel) {
  return static_cast<int>(std::ceil(kernel.density->extent().reach));
}

// (K * K)(u), for u from 0 to twice the reach. The factors' kinks lie at whole
// numbers from 0 and from u.
double convolution(const Kernel& kernel, double u) {
  constexpr int kPanels = 8;  // Between kinks: enough for every digit.
  const int reach = whole_reach(kernel);
  std::vector<double> kinks;
  for (int i = -reach; i <= reach; ++i) {
    if (i >= u - reach) kinks.push_back(i);
    if (u + i <= reach) kinks.push_back(u + i);
  }
  sort_unique(kinks);
  double sum = 0;
  for (std::size_t i = 1; i < kinks.size(); ++i) {
    sum += integrate(
        [&](double s) { return kernel.value(s) * kernel.value(u - s); },
        {kinks[i - 1], kinks[i]}, kPanels);
  }
  return sum;
}

// `f` as a polynomial between each pair of whole numbers from `lo` to `hi`.
std::vector<WindowPiece> unit_pieces(const std::function<double(double)>& f,
                                     int lo, int hi) {
  std::vector<WindowPiece> pieces;
  for (int i = lo; i < hi; ++i) {
    // The lower end of a kernel's support is open.
    const Interval range{i == lo && lo < 0 ? next_above(i) : i, i + 1.0};
    pieces.push_back({range, approximate(f, range)});
  }
  return pieces;
}

// A kernel with no kink at 0 takes half the work as one piece.
std::vector<WindowPiece> pieces_of(const Kernel& kernel) {
  const auto value = [&](double u) { return kernel.value(u); };
  const int reach = whole_reach(kernel);
  std::vector<WindowPiece> pieces = unit_pieces(value, -reach, reach);
  const Interval all{pieces.front().range.lo, pieces.back().range.hi};
  Polynomial whole = approximate(value, all);
  if (whole.size() > pieces.front().polynomial.size()) return pieces;
  return {{all, std::move(whole)}};
}

// exp(-u). Between neighbours u is mostly so small that a few terms give every
// digit.
double decay_over(double u) {
  constexpr double kSmall = 1.0 / 128;
  if (u > kSmall) return std::exp(-u);
  const double u2 = u * u;
  return 1 - (u - u2 * (1.0 / 2 - u * (1.0 / 6) +
                        u2 * (1.0 / 24 - u * (1.0 / 120) + u2 * (1.0 / 720))));
}

// Adds, for each target, the sum of w (intercept + slope * u) exp(-u) over the
// points at or below it; or with `downwards`, over those above it.
void add_decayed(const Tally& points, Span<const double> targets, double h,
                 double intercept, double slope, bool downwards,
                 std::vector<double>& sums) {
  const auto index = [&](std::size_t k, std::size_t size) {
    return downwards ? size - 1 - k : k;
  };
  constexpr double kForgotten = 1000;  // Any distance at which exp(-u) is 0.
  double place = downwards ? kInfinity : -kInfinity;
  double plain = 0;
  double by_distance = 0;
  const auto move_to = [&](double x) {
    const double u = std::min(std::abs(x - place) / h, kForgotten);
    const double decay = decay_over(u);
    by_distance = (by_distance + u * plain) * decay;
    plain *= decay;
    place = x;
  };
  std::size_t passed = 0;
  for (std::size_t k = 0; k < targets.size(); ++k) {
    const std::size_t i = index(k, targets.size());
    for (; passed < points.size(); ++passed) {
      const std::size_t j = index(passed, points.size());
      if ((points.values[j] > targets[i]) != downwards) break;
      move_to(points.values[j]);
      plain += points.weights[j];
    }
    move_to(targets[i]);
    sums[i] += intercept * plain + slope * by_distance;
  }
}

}  // namespace

SortedSums::SortedSums(const Kernel& kernel, const Engine& engine)
    : kernel_(kernel), engine_(engine) {
  if (kernel.is_exponential()) return;
  kernel_pieces_ = pieces_of(kernel);
}

std::vector<double> SortedSums::sweep(const std::vector<WindowPiece>& pieces,
                                      const Tally& points,
                                      Span<const double> targets,
                                      double h) const {
  std::vector<double> sums(targets.size());
  const Blocks blocks{targets.size(),
                      std::max<std::size_t>(targets.size() / 16, 1 << 14)};
  for_each_block(engine_, blocks, [&](const Block& block) {
    const std::size_t count = block.end - block.begin;
    for (const WindowPiece& piece : pieces) {
      add_window_sums(piece, points, {&targets[block.begin], count}, h,
                      engine_.simd, &sums[block.begin]);
    }
  });
  return sums;
}

std::vector<double> SortedSums::at(const Tally& points,
                                   Span<const double> targets, double h) const {
  if (!kernel_.is_exponential())
    return sweep(kernel_pieces_, points, targets, h);
  engine_.poll(0);
  std::vector<double> sums(targets.size());
  for (const bool downwards : {false, true})
    add_decayed(points, targets, h, 0.5, 0, downwards, sums);
  return sums;
}

// The points' own tail, and what their kernels carry across the target.
std::vector<double> SortedSums::tails_at(const Tally& points,
                                         Span<const double> targets, double h,
                                         bool lower) const {
  const Profile& tail = *kernel_.tail;
  const WindowPiece from_above{
      {-1, 0},
      approximate([&](double u) { return tail.value(-u, 0); }, {-1, 0})};
  const WindowPiece from_below{
      {0, 1}, approximate([&](double u) { return -tail.value(u, 0); }, {0, 1})};
  std::vector<double> shares =
      sweep({from_above, from_below}, points, targets, h);
  const double total = points.total();
  double passed = 0;
  std::size_t j = 0;
  for_each_index(engine_, targets.size(), [&](std::size_t i) {
    for (; j < points.size() && points.values[j] <= targets[i]; ++j)
      passed += points.weights[j];
    const double mass = lower ? passed + shares[i] : total - passed - shares[i];
    shares[i] = std::min(mass / total, 1.0);
  });
  return shares;
}

double SortedSums::convolved_pairs(const Tally& points, double h) const {
  std::vector<double> below(points.size());
  if (kernel_.is_exponential()) {
    add_decayed(points, points.values, h, 0.25, 0.25, false, below);
  } else {
    if (convolution_pieces_.empty()) {
      convolution_pieces_ =
          unit_pieces([&](double u) { return convolution(kernel_, u); }, 0,
                      2 * whole_reach(kernel_));
    }
    below = sweep(convolution_pieces_, points, points.values, h);
  }
  // The differences between nearby bandwidths are in the last few digits.
  long double sum = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double weight = points.weights[i];
    sum += weight * (2 * below[i] - weight * kernel_.roughness);
  }
  return static_cast<double>(sum);
}

}  // namespace sandpile
