#include "core/kde/kde.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/cells/pieces.h"
#include "core/kde/direct_sum.h"
#include "core/kde/gaussian_sums.h"
#include "core/kde/sorted_sums.h"
#include "core/sample/sort.h"

namespace sandpile {
namespace {

// A sort costs about as much as this many passes.
constexpr double kPassesPerSort = 6;
constexpr double kPassesPerExcerpt = 0.15;
// An excerpt reaches this much further, to serve a search's last steps too.
constexpr double kExcerptSlack = 1.05;
constexpr std::size_t kMostTargetsPerExcerpt = 1 << 16;
constexpr std::size_t kMostTargetsPerPass = 4096;
constexpr std::size_t kFewestRowsPerTarget = 128;
// A sweep's error is 1e-14 of the weight at most, so a sum that is this share
// of the weight has ten digits.
constexpr double kLeastSweptShare = 1e-4;
// A row costs a sweep about this much less than a target costs the tree.
constexpr std::size_t kMostRowsPerSweptTarget = 32;

double distance_from(Interval range, double t) {
  return std::max({range.lo - t, t - range.hi, 0.0});
}

bool is_density(Quantity quantity) {
  return quantity == Quantity::density || quantity == Quantity::log_density;
}

// The density or its logarithm, from the kernel's mean over the rows.
double density_from(double mean, double h, Quantity quantity) {
  return quantity == Quantity::density ? mean / h
                                       : std::log(mean) - std::log(h);
}

}  // namespace

Kde::Kde(Sample sample, const Kernel& kernel, double h,
         std::optional<Cells> cells, const Engine& engine)
    : sample_(std::move(sample)), kernel_(kernel), h_(h), engine_(engine) {
  if (!kernel.is_gaussian()) return;
  cells_ = gaussian_cells(std::move(cells), h, engine);
  if (!cells_) cells_ = fill_cells(sample_, gaussian_cell_width(h), engine);
}

Interval Kde::support() const {
  const double margin = kernel_.horizon * h_;
  return {sample_.range.lo - margin, sample_.range.hi + margin};
}

void Kde::evaluate(Quantity quantity, Precision precision,
                   Span<const double> points, Span<double> out) {
  if (points.empty()) return;
  if (quantity == Quantity::log_density) precision = Precision::value;
  if (cells_) return from_cells(quantity, precision, points, out);
  if (suits_decays(quantity, precision, points.size())) {
    if (!decays_) decays_.emplace(tally(sample_.rows, engine_), h_, engine_);
    return decays_->evaluate(quantity, points, out, engine_);
  }
  if (suits_sweep(quantity, points.size()))
    return from_sweep(quantity, precision, points, out);
  if (suits_direct(quantity, points.size())) {
    passes_ += kPassesPerExcerpt;
    const double sum = direct_sum(sample_, kernel_, h_, points[0], engine_);
    out[0] = density_from(sum / sample_.finite.weight, h_, quantity);
    return;
  }
  from_tree(tree_for(profile_for(quantity), precision, points), quantity,
            precision, points, out);
}

const MomentTree& Kde::tree_for(const Profile& profile, Precision precision,
                                Span<const double> points, bool isolate) {
  if (tree_) return *tree_;
  const bool is_rough = precision == Precision::peak;
  if (!is_rough && !kernel_.is_compact())
    return kernel_.is_gaussian() ? tree_for_tails(points) : sorted_tree();
  const double reach = h_ * profile.extent().reach;
  // Beyond the data, as most mirror images are, only their weight matters.
  if (std::all_of(points.begin(), points.end(), [&](double t) {
        return distance_from(sample_.range, t) > kExcerptSlack * reach;
      })) {
    return pieces_.emplace(Tally{{sample_.range.lo}, {sample_.finite.weight}},
                           engine_);
  }
  Excerpt* excerpt = excerpt_for(points, reach);
  const Sample sample = excerpt != nullptr ? excerpt->sample() : sample_;
  const std::size_t rows = sample.rows.values.size();
  if (!is_rough || !suits_pass(points.size(), rows))
    return excerpt != nullptr ? excerpt->sorted_tree(engine_) : sorted_tree();
  passes_ += static_cast<double>(rows) /
             static_cast<double>(sample_.rows.values.size());
  return pieces_.emplace(
      cut_into_pieces(sample, points, profile.extent(), h_, engine_, isolate));
}

const MomentTree& Kde::tree_for_tails(Span<const double> points) {
  // Each point's nearest row is expected this near, and then any row beyond
  // the excerpt underflows beside it.
  double nearest = 0;
  for (const double t : points)
    nearest = std::max(nearest, distance_from(sample_.range, t));
  nearest += reach();
  Excerpt* excerpt =
      excerpt_for(points, std::hypot(nearest, kernel_.horizon * h_));
  if (excerpt == nullptr) return sorted_tree();
  const MomentTree& tree = excerpt->sorted_tree(engine_);
  const bool as_expected =
      std::all_of(points.begin(), points.end(),
                  [&](double t) { return tree.nearest(t, false) <= nearest; });
  return as_expected ? tree : sorted_tree();
}

Excerpt* Kde::excerpt_for(Span<const double> points, double reach) {
  if (tree_ || points.size() > kMostTargetsPerExcerpt) return nullptr;
  if (excerpt_ && excerpt_->covers(windows_around(points, reach)))
    return &*excerpt_;
  std::vector<Interval> windows = windows_around(points, kExcerptSlack * reach);
  if (passes_ >= kPassesPerSort || !Excerpt::repays(sample_, windows))
    return nullptr;
  passes_ += kPassesPerExcerpt * static_cast<double>(windows.size());
  return &excerpt_.emplace(sample_, std::move(windows), engine_);
}

void Kde::from_cells(Quantity quantity, Precision precision,
                     Span<const double> points, Span<double> out) {
  const bool logarithm = quantity == Quantity::log_density;
  const std::vector<std::size_t> doubtful =
      gaussian_sums(*cells_, h_, logarithm ? Quantity::density : quantity,
                    points, out, engine_);
  if (logarithm) {
    for_each_block(engine_, Blocks{out.size(), 1 << 15}, [&](const Block& b) {
      for (std::size_t i = b.begin; i < b.end; ++i) out[i] = std::log(out[i]);
    });
  }
  if (precision == Precision::value)
    redo_from_tree(doubtful, quantity, precision, points, out);
}

// Only as the first request: a search is better served by an excerpt.
bool Kde::suits_direct(Quantity quantity, std::size_t targets) const {
  return targets == 1 && is_density(quantity) && passes_ == 0 && !tree_ &&
         suits_direct_sum(kernel_, engine_.simd);
}

// Wherever the rows would have to be sorted.
bool Kde::suits_decays(Quantity quantity, Precision precision,
                       std::size_t targets) const {
  return kernel_.is_exponential() && quantity != Quantity::first_moment &&
         (decays_ || precision == Precision::value ||
          !suits_pass(targets, sample_.rows.values.size()));
}

bool Kde::suits_pass(std::size_t targets, std::size_t rows) const {
  return passes_ < kPassesPerSort && targets <= kMostTargetsPerPass &&
         targets * kFewestRowsPerTarget < rows;
}

bool Kde::suits_sweep(Quantity quantity, std::size_t targets) const {
  const bool can_sweep = is_density(quantity)
                             ? !kernel_.is_flat()
                             : quantity != Quantity::first_moment;
  return can_sweep && kernel_.is_compact() && targets > kMostTargetsPerPass &&
         targets * kMostRowsPerSweptTarget >= sample_.rows.values.size();
}

void Kde::from_sweep(Quantity quantity, Precision precision,
                     Span<const double> points, Span<double> out) {
  struct Target {
    double x;
    std::size_t index;
  };
  std::vector<Target> targets(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) targets[i] = {points[i], i};
  sort_rows(Span<Target>(targets));
  std::vector<double> sorted(points.size());
  for (std::size_t k = 0; k < sorted.size(); ++k) sorted[k] = targets[k].x;
  const SortedSums sweep(kernel_, engine_);
  const Tally& rows = sorted_tree().points();
  const bool is_tail = !is_density(quantity);
  const std::vector<double> sums =
      is_tail
          ? sweep.tails_at(rows, sorted, h_, quantity == Quantity::lower_tail)
          : sweep.at(rows, sorted, h_);

  std::vector<std::size_t> doubtful;
  for_each_index(engine_, sums.size(), [&](std::size_t k) {
    const double share = is_tail ? sums[k] : sums[k] / sample_.finite.weight;
    if (!(share >= kLeastSweptShare)) doubtful.push_back(targets[k].index);
    out[targets[k].index] = is_tail ? share : density_from(share, h_, quantity);
  });
  redo_from_tree(doubtful, quantity, precision, points, out);
}

void Kde::redo_from_tree(const std::vector<std::size_t>& indices,
                         Quantity quantity, Precision precision,
                         Span<const double> points, Span<double> out) {
  if (indices.empty()) return;
  std::vector<double> remote(indices.size());
  std::vector<double> exact(indices.size());
  for (std::size_t k = 0; k < remote.size(); ++k)
    remote[k] = points[indices[k]];
  from_tree(tree_for(profile_for(quantity), precision, remote), quantity,
            precision, remote, exact);
  for (std::size_t k = 0; k < exact.size(); ++k) out[indices[k]] = exact[k];
}

void Kde::from_tree(const MomentTree& tree, Quantity quantity,
                    Precision precision, Span<const double> points,
                    Span<double> out) const {
  const Profile& profile = profile_for(quantity);
  const double total = sample_.finite.weight;
  const auto value_at = [&](double t) {
    MomentTree::Query query{profile, t, h_};
    if (precision == Precision::peak) query.reach = profile.extent().reach;
    if (quantity == Quantity::log_density) {
      query.base = tree.nearest(t, false) / h_;
      if (std::isinf(profile.log_envelope(query.base))) return -kInfinity;
    }
    const auto [left, right] = tree.sum(query);
    const double both = left.weight + right.weight;
    switch (quantity) {
      case Quantity::density:
        return (left.sum + right.sum) / total / h_;
      case Quantity::log_density:
        return std::log(left.sum + right.sum) - std::log(total) - std::log(h_) +
               profile.log_envelope(query.base);
      case Quantity::first_moment:
        return (left.sum - right.sum) / total / h_;
      case Quantity::lower_tail:
        return std::min((left.weight - left.sum + right.sum) / both, 1.0);
      default:
        return std::min((right.weight - right.sum + left.sum) / both, 1.0);
    }
  };
  for_each_block(engine_, Blocks{points.size(), 256}, [&](const Block& block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      out[i] = value_at(points[i]);
    }
  });
}

std::vector<double> Kde::mean_offsets(const std::vector<double>& points,
                                      Precision precision) {
  const auto densities = values(Quantity::density, Precision::peak, points);
  auto offsets = values(Quantity::first_moment, Precision::peak, points);
  const double farthest = kernel_.density->extent().reach;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (precision == Precision::peak || densities[i] * h_ > 1e-5) {
      offsets[i] = densities[i] > 0 ? std::clamp(offsets[i] / densities[i],
                                                 -farthest, farthest)
                                    : 0;
      continue;
    }
    engine_.poll(static_cast<double>(i) / static_cast<double>(points.size()));
    const MomentTree& tree =
        tree_for(*kernel_.density, precision, {&points[i], 1});
    const double base = tree.nearest(points[i], false) / h_;
    const auto moment = tree.sum({*kernel_.moment, points[i], h_, base});
    const auto mass = tree.sum({*kernel_.density, points[i], h_, base});
    offsets[i] =
        (moment.left.sum - moment.right.sum) / (mass.left.sum + mass.right.sum);
  }
  return offsets;
}

std::vector<double> Kde::values_within(Interval range, std::size_t most) {
  const double middle = range.middle();
  Excerpt* excerpt = excerpt_for({&middle, 1}, radius_of(range));
  const MomentTree& tree =
      excerpt != nullptr ? excerpt->sorted_tree(engine_) : sorted_tree();
  const std::vector<double>& all = tree.points().values;
  const auto first = std::lower_bound(all.begin(), all.end(), range.lo);
  const auto end = std::upper_bound(first, all.end(), range.hi);
  if (static_cast<std::size_t>(end - first) > most) return {};
  return {first, end};
}

const Profile& Kde::profile_for(Quantity quantity) const {
  if (quantity == Quantity::first_moment) return *kernel_.moment;
  const bool is_tail =
      quantity == Quantity::lower_tail || quantity == Quantity::upper_tail;
  return is_tail ? *kernel_.tail : *kernel_.density;
}

const MomentTree& Kde::sorted_tree() {
  if (!tree_) tree_.emplace(tally(sample_.rows, engine_), engine_);
  return *tree_;
}

}  // namespace sandpile
