#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/sample/grain.h"
#include "core/sample/rows.h"

namespace sandpile {

// The size of a group of rows.
struct Mass {
  double rows = 0;
  double weight = 0;
  double squared_weight = 0;
  double paired_weight = 0;  // The sum of products over distinct pairs.

  void add(double w) {
    rows += 1;
    paired_weight += weight * w;
    weight += w;
    squared_weight += w * w;
  }
  Mass& operator+=(const Mass& other) {
    rows += other.rows;
    paired_weight += other.paired_weight + weight * other.weight;
    weight += other.weight;
    squared_weight += other.squared_weight;
    return *this;
  }
  // The n of every rule: Kish's for sampling weights.
  double effective_size(Weighting weighting) const {
    if (weighting != Weighting::sampling || weight == 0) return weight;
    return weight * (weight / squared_weight);
  }
  // n / (n - 1). Where one weight dwarfs the rest, that n - 1 is mostly noise.
  double bessel_factor(Weighting weighting) const {
    if (weighting != Weighting::sampling) return weight / (weight - 1);
    return weight * (weight / (2 * paired_weight));
  }
};

// Rows, with what one pass over them finds.
struct Sample {
  Rows rows;
  Mass finite = {};
  Mass minus_infinity = {};
  Mass plus_infinity = {};
  double missing = 0;
  // These describe the finite values.
  Interval range = {kInfinity, -kInfinity};
  double mean = kNaN;
  double sd = kNaN;        // With the divisor n - 1.
  double skewness = kNaN;  // m3 / m2^1.5.
  // These describe the non-zero weights as given.
  Interval weight_range = {kInfinity, -kInfinity};
  bool whole_weights = true;

  // Rows that stand in for a sketch's data do not show these themselves.
  std::optional<double> iqr = std::nullopt;
  std::optional<Ties> ties = std::nullopt;

  double size() const { return finite.effective_size(rows.weighting); }
};

// One pass; two if the values or weights are so extreme as to need rescaling.
Sample scan(const Rows& rows, const Engine& engine);

}  // namespace sandpile
