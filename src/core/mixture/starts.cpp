#include "core/mixture/starts.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/shares.h"

namespace sandpile {
namespace {

// Rows in groups, each around a centre.
class Grouping {
 public:
  Grouping(const Table& table, std::size_t k)
      : table_(table),
        centres_(table.columns, k),
        masses_(k),
        groups_(table.rows),
        distances_(table.rows, kInfinity) {}

  // Each centre is a row, drawn by its squared distance from those before.
  void draw_centres(const Random& random, const Engine& engine) {
    std::vector<double> odds(table_.rows);
    for (std::size_t c = 0; c < masses_.size(); ++c) {
      for (std::size_t i = 0; i < table_.rows; ++i)
        odds[i] = table_.share(i) * (c == 0 ? 1 : distances_[i]);
      const std::size_t row = pick_by(random.uniform(), running_totals(odds));
      for (std::size_t j = 0; j < table_.columns; ++j)
        centres_(j, c) = table_.column(j)[row];
      claim_nearer_rows(c, engine);
    }
  }

  void regroup(const Engine& engine) {
    std::fill(distances_.begin(), distances_.end(), kInfinity);
    for (std::size_t c = 0; c < masses_.size(); ++c)
      claim_nearer_rows(c, engine);
  }

  // A centre with no rows stays where it is.
  void move_centres_to_means() {
    std::fill(masses_.begin(), masses_.end(), 0);
    Matrix sums(table_.columns, masses_.size());
    for (std::size_t i = 0; i < table_.rows; ++i) {
      const double share = table_.share(i);
      masses_[groups_[i]] += share;
      for (std::size_t j = 0; j < table_.columns; ++j)
        sums(j, groups_[i]) += share * table_.column(j)[i];
    }
    for (std::size_t c = 0; c < masses_.size(); ++c) {
      for (std::size_t j = 0; j < table_.columns && masses_[c] > 0; ++j)
        centres_(j, c) = sums(j, c) / masses_[c];
    }
  }

  // Every component gets the pooled covariance, since a group may be too small
  // to have one of its own.
  Mixture as_mixture() const {
    // EM can never revive a component whose proportion is 0.
    constexpr double kLeastProportion = 1e-6;
    Matrix residuals(table_.columns, table_.rows);
    for (std::size_t i = 0; i < table_.rows; ++i) {
      const double weight = std::sqrt(table_.share(i));
      for (std::size_t j = 0; j < table_.columns; ++j)
        residuals(j, i) =
            weight * (table_.column(j)[i] - centres_(j, groups_[i]));
    }
    const Matrix pooled = outer_square(residuals);
    Mixture mixture;
    for (std::size_t c = 0; c < masses_.size(); ++c)
      mixture.add(std::max(masses_[c], kLeastProportion), centres_.column(c),
                  pooled);
    mixture.proportions = shares_of(mixture.proportions);
    return mixture;
  }

 private:
  void claim_nearer_rows(std::size_t c, const Engine& engine) {
    engine.poll(0);
    std::vector<double> distances(table_.rows);
    for (std::size_t j = 0; j < table_.columns; ++j) {
      const double* x = table_.column(j);
      const double centre = centres_(j, c);
      for (std::size_t i = 0; i < table_.rows; ++i)
        distances[i] += square(x[i] - centre);
    }
    for (std::size_t i = 0; i < table_.rows; ++i) {
      if (!(distances[i] < distances_[i])) continue;
      distances_[i] = distances[i];
      groups_[i] = c;
    }
  }

  const Table& table_;
  Matrix centres_;  // A column each.
  std::vector<double> masses_;
  std::vector<std::size_t> groups_;
  std::vector<double> distances_;  // Squared, from each row to its centre.
};

}  // namespace

OwnedTable stratified_rows(const Table& table, std::size_t count,
                           const Random& random) {
  const std::vector<double> totals =
      running_totals(shares_at(table, all_rows(table.rows)));
  RowList rows(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double place = static_cast<double>(i + 1) - random.uniform();
    rows[i] = pick_by(place / static_cast<double>(count), totals);
  }
  return copy_rows(table, rows);
}

Mixture random_start(const Table& table, std::size_t k, int refinements,
                     const Random& random, const Engine& engine) {
  Grouping grouping(table, k);
  grouping.draw_centres(random, engine);
  grouping.move_centres_to_means();
  for (int round = 0; round < refinements; ++round) {
    grouping.regroup(engine);
    grouping.move_centres_to_means();
  }
  return grouping.as_mixture();
}

Mixture split_start(const Mixture& mixture, std::size_t component) {
  // In sds. The halves then hold about half of the variance along the axis, and
  // the gap between them the rest.
  constexpr double kHalfGap = 0.7;
  const Matrix covariance = mixture.covariance(component);
  const Eigensystem axes = eigensystem(covariance);
  const Matrix shift = kHalfGap * std::sqrt(axes.values.back()) *
                       axes.vectors.column(mixture.columns() - 1);
  Mixture split;
  for (std::size_t c = 0; c < mixture.size(); ++c) {
    if (c != component)
      split.add(mixture.proportions[c], mixture.mean(c), mixture.covariance(c));
  }
  for (const double side : {-1.0, 1.0}) {
    split.add(mixture.proportions[component] / 2,
              mixture.mean(component) + side * shift,
              covariance - outer_square(shift));
  }
  return split;
}

}  // namespace sandpile
