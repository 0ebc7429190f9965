// The members of Kde that differentiate it.

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "core/kde/gaussian_sums.h"
#include "core/kde/gaussian_tails.h"
#include "core/kde/kde.h"

namespace sandpile {
namespace {

// A derivative's error from the usual cells can reach 3e-9 of its peak, where a
// few values decide it. A sample this small is quick to read into finer ones.
constexpr std::size_t kMostRowsReadAgain = 100000;

constexpr std::size_t kTreeSumsPerBlock = 256;
constexpr std::size_t kJetsPerBlock = 1 << 14;

// A function's derivatives at some points, from order 0 up; the rest are empty.
using Orders = std::array<std::vector<double>, 4>;

Jet jet_at(const Orders& orders, std::size_t i, std::size_t from = 0) {
  const auto at = [&](std::size_t k) {
    return orders[from + k].empty() ? 0 : orders[from + k][i];
  };
  return {at(0), at(1), at(2)};
}

// Rounding can leave any ratio where the density is next to nothing.
Jet mean_offset(const Jet& moment, const Jet& density, double farthest) {
  Jet offset = moment / density;
  offset.value = std::clamp(offset.value, -farthest, farthest);
  return offset;
}

}  // namespace

std::vector<double> Kde::derivatives(int order, Precision precision,
                                     Span<const double> points) {
  check_order(order);
  if (!kernel_.is_gaussian()) {
    std::vector<double> sums = signed_sums(*kernel_.falls[order - 1].density,
                                           order, precision, points, {});
    for (double& sum : sums) sum /= h_;
    return sums;
  }
  std::vector<double> values(points.size());
  if (const Cells* cells = cells_for_derivatives()) {
    gaussian_derivatives(*cells, h_, order, points, values, engine_);
    if (precision == Precision::peak) return values;
  }
  std::vector<double> densities(points.size());
  const std::vector<std::size_t> remote = sum_cells(points, densities);
  for_each_tail(remote, points, order, [&](std::size_t i, Jet log, Jet) {
    values[i] = exp_of(log).derivative(order);
  });
  return values;
}

Kde::Jets Kde::jets(int order, bool with_offsets, Precision precision,
                    Span<const double> points) {
  check_order(order);
  Jets jets{std::vector<Jet>(points.size()),
            std::vector<Jet>(with_offsets ? points.size() : 0)};
  if (kernel_.is_gaussian()) {
    fill_gaussian_jets(order, precision, points, jets);
  } else {
    fill_jets_from_trees(order, precision, points, jets);
  }
  return jets;
}

void Kde::fill_gaussian_jets(int order, Precision precision,
                             Span<const double> points, Jets& jets) {
  // For this kernel, the sum of u K(u) is minus the slope.
  const bool with_offsets = !jets.offsets.empty();
  const int highest = with_offsets ? order + 1 : order;
  Orders sums;
  for (int k = 0; k <= highest; ++k) sums[k].resize(points.size());
  const std::vector<std::size_t> remote = sum_cells(points, sums[0]);
  if (const Cells* cells = cells_for_derivatives()) {
    for (int k = 1; k <= highest; ++k)
      gaussian_derivatives(*cells, h_, k, points, sums[k], engine_);
    for_each_block(
        engine_, Blocks{points.size(), kJetsPerBlock}, [&](const Block& block) {
          for (std::size_t i = block.begin; i < block.end; ++i) {
            const Jet density = jet_at(sums, i);
            jets.logs[i] = log_of(density);
            if (!with_offsets) continue;
            jets.offsets[i] =
                mean_offset(Jet{} - jet_at(sums, i, 1), density, reach() / h_);
          }
        });
    if (precision == Precision::peak) return;
  }
  for_each_tail(remote, points, highest,
                [&](std::size_t i, Jet log, Jet offset) {
                  jets.logs[i] = log;
                  if (with_offsets) jets.offsets[i] = offset;
                });
}

void Kde::fill_jets_from_trees(int order, Precision precision,
                               Span<const double> points, Jets& jets) {
  const bool with_offsets = !jets.offsets.empty();
  std::vector<double> bases;
  if (precision == Precision::value && !kernel_.is_compact()) {
    const MomentTree& tree = sorted_tree();
    for (const double t : points) bases.push_back(tree.nearest(t, false) / h_);
  }
  Orders sums;
  Orders moments;
  for (int k = 0; k <= order; ++k) {
    const Kernel::Fall fall =
        k == 0 ? Kernel::Fall{kernel_.density, kernel_.moment}
               : kernel_.falls[k - 1];
    sums[k] = signed_sums(*fall.density, k, precision, points, bases);
    if (with_offsets)
      moments[k] = signed_sums(*fall.moment, k, precision, points, bases, true);
  }
  const double log_h = std::log(h_);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double base = bases.empty() ? 0 : bases[i];
    const Jet density = jet_at(sums, i);
    jets.logs[i] =
        log_of(density) + Jet{kernel_.density->log_envelope(base) - log_h};
    if (with_offsets) {
      jets.offsets[i] =
          mean_offset(jet_at(moments, i), density, base + reach() / h_);
    }
  }
}

std::vector<double> Kde::signed_sums(const Profile& fall, int order,
                                     Precision precision,
                                     Span<const double> points,
                                     const std::vector<double>& bases,
                                     bool of_odd) {
  std::vector<double> sums(points.size());
  if (points.empty()) return sums;
  // Points on the left have u > 0, where the derivative is the signed `fall`.
  const double left_sign = order % 2 == 0 ? 1 : -1;
  const double right_sign = of_odd ? -1 : 1;
  // An odd function that jumps at 0 counts there as the middle of its jump.
  const bool jumps = left_sign != right_sign && fall.value(0, 0) != 0;
  const MomentTree& tree = tree_for(fall, precision, points, jumps);
  const auto sum_at = [&](std::size_t i) {
    MomentTree::Query query{fall, points[i], h_, bases.empty() ? 0 : bases[i]};
    if (precision == Precision::peak) query.reach = fall.extent().reach;
    query.skip_coincident = jumps;
    query.changes_sign = order > (of_odd ? 0 : 1);
    const auto [left, right] = tree.sum(query);
    return (left_sign * left.sum + right_sign * right.sum) /
           sample_.finite.weight;
  };
  for_each_block(engine_, Blocks{points.size(), kTreeSumsPerBlock},
                 [&](const Block& b) {
                   for (std::size_t i = b.begin; i < b.end; ++i)
                     sums[i] = sum_at(i);
                 });
  return sums;
}

const Cells* Kde::cells_for_derivatives() {
  if (!cells_) return nullptr;
  if (!finer_cells_ && sample_.rows.values.size() <= kMostRowsReadAgain)
    finer_cells_ = fill_cells(sample_, cells_->width / 2, engine_);
  return finer_cells_ ? &*finer_cells_ : &*cells_;
}

std::vector<std::size_t> Kde::sum_cells(Span<const double> points,
                                        Span<double> densities) {
  if (const Cells* cells = cells_for_derivatives()) {
    return gaussian_sums(*cells, h_, Quantity::density, points, densities,
                         engine_);
  }
  std::vector<std::size_t> all(points.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void Kde::for_each_tail(const std::vector<std::size_t>& indices,
                        Span<const double> points, int order,
                        const std::function<void(std::size_t, Jet, Jet)>& use) {
  if (indices.empty()) return;
  std::vector<double> remote;
  remote.reserve(indices.size());
  for (const std::size_t i : indices) remote.push_back(points[i]);
  const MomentTree& tree = tree_for_tails(remote);
  const Jet log_scale = {std::log(sample_.finite.weight) + std::log(h_)};
  for_each_block(engine_, Blocks{indices.size(), kTreeSumsPerBlock},
                 [&](const Block& block) {
                   for (std::size_t k = block.begin; k < block.end; ++k) {
                     const auto [log_sum, offset] =
                         gaussian_tail(tree, remote[k], h_, order);
                     use(indices[k], log_sum - log_scale, offset);
                   }
                 });
}

void Kde::check_order(int order) const {
  if (order < 1 || order > kernel_.derivatives())
    throw std::invalid_argument("the kernel has no such derivative");
}

}  // namespace sandpile
