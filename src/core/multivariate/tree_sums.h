#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/kernels/kernel.h"
#include "core/multivariate/tree.h"

namespace sandpile {

// Gives one of a tree's points another share for the length of a sum, which is
// how an observation is left out.
struct Reweighting {
  std::size_t place = SIZE_MAX;
  double log_share = 0;
};

// The logarithm of the sum over a tree's points of their shares times the
// product kernel at their offset from `z`, with the kernel's peak taken as 1.
// The sum is short by at most `tolerance` of itself.
double log_sum(const Tree& tree, const Kernel& kernel, const double* z,
               Reweighting changed, double tolerance, Simd simd);

// Functions of an offset u.
enum class Features : std::uint8_t {
  linear,     // 1, then each u_j.
  quadratic,  // 1, then u_j u_k for each j and each k from j up.
  radial      // 1, |u|^2 and |u|^4.
};

std::size_t feature_count(Features features, std::size_t columns);

// Sums the products of each two features of the offsets to a tree's points,
// weighted by their shares and by the Gaussian exp(-|u|^2 / 2).
class FeatureSums {
 public:
  FeatureSums(const Tree& tree, Features features, Simd simd);

  // Adds the terms around `z`, times `factor` / exp(log_scale). Terms that are
  // negligible beside exp(log_scale) are skipped.
  void add(const double* z, Reweighting changed, double factor,
           double log_scale);

  // Adds the square matrix of sums to `total`, and starts again from 0.
  void drain_into(std::vector<double>& total);

 private:
  template <class L>
  SANDPILE_VECTOR_FUNCTION void expand_features();

  const Tree& tree_;
  Features features_;
  Simd simd_;
  std::vector<LeafArray> offsets_;
  std::vector<LeafArray> values_;
  std::vector<double> lane_sums_;
};

}  // namespace sandpile
