#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/multivariate/joint_sums.h"
#include "core/multivariate/quilt.h"

namespace sandpile {

// The Gaussian sums at some Targets that a quilt settles, and the tree for the
// rest.
class QuiltedSums {
 public:
  // Whether there are the columns for it, and rows enough to repay it.
  static bool suits(const Cloud& data, const Targets& targets);

  QuiltedSums(const Cloud& data, const Targets& targets, bool with_moments,
              const Engine& engine);

  // Calls take(row, sum, moments) for each target that is settled, and returns
  // the others. A sum must be right to 1e-4 / care(row) of itself, and if that
  // care is 0, only beside the largest.
  template <class Care, class Take>
  RowList settle(Care care, Take take) const {
    const auto parts = [&](std::size_t row) {
      return Parts{
          remaining_ == nullptr ? 0 : table_.share(row) - remaining_[row], 0};
    };
    return settle(care, parts, take);
  }

  // What is taken from a target's sum, and what the caller will add to it.
  struct Parts {
    double own;
    double added;
  };

  template <class Care, class PartsAt, class Take>
  RowList settle(Care care, PartsAt parts_at, Take take) const {
    constexpr double kLeastOfNearby = kQuiltLoss / 7e-5;
    // The error in a row's own term stays behind when that is taken away.
    constexpr double kLeastOfOwn = 0.02;
    const Tiling& places = others_ ? *others_ : data_;
    const std::size_t products = found_.moments.size() / places.size();
    RowList pending;
    for (std::size_t k = 0; k < places.tiles().size(); ++k) {
      const Tiling::Tile& tile = places.tiles()[k];
      for (std::size_t i = tile.begin; i < tile.end; ++i) {
        const std::size_t row = places.row(i);
        const auto [own, added] = parts_at(row);
        const double sum = found_.sums[i] - own;
        const double least =
            std::max(kLeastOfNearby * found_.nearby[k], kLeastOfOwn * own);
        const double needed = care(row);
        if (needed > 0 ? sum + added > needed * least : !std::isnan(sum)) {
          take(row, std::max(sum, 0.0), found_.moments.data() + i * products);
        } else {
          pending.push_back(row);
        }
      }
    }
    return pending;
  }

  Tree tree() const { return Tree(data_); }

 private:
  Table table_;
  const double* remaining_;
  Tiling data_;
  std::optional<Tiling> others_;  // Unless the targets are the data.
  QuiltSums found_;
};

}  // namespace sandpile
