#include "core/multivariate/tree_sums.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/vector_math.h"
#include "core/multivariate/compact_shape.h"

namespace sandpile {
namespace {

// The kernels' logarithms in one column, from the distance u.
struct Gaussian {
  double operator()(double u) const { return -u * u / 2; }
  template <class Doubles>
  SANDPILE_VECTOR_FUNCTION void add_to(Doubles& sum, const Doubles& u) const {
    sum -= 0.5 * u * u;
  }
};

struct Exponential {
  double operator()(double u) const { return -u; }
  template <class Doubles>
  SANDPILE_VECTOR_FUNCTION void add_to(Doubles& sum, const Doubles& u) const {
    sum -= u > -u ? u : -u;
  }
};

struct Compact {
  const Kernel& kernel;
  double peak = kernel.value(0);

  double operator()(double u) const { return u < 1 ? 0 : kLogOfNothing; }
  template <class Doubles>
  SANDPILE_VECTOR_FUNCTION void add_to(Doubles& sum, const Doubles& u) const {
    for (std::size_t i = 0; i < sizeof u / sizeof(double); ++i) {
      const bool reached = std::abs(u[i]) < 1 && sum[i] > kLogOfNothing;
      sum[i] = reached ? sum[i] + std::log(kernel.value(u[i]) / peak)
                       : kLogOfNothing;
    }
  }
};

// Any other kernel without an end to its support.
struct Unbounded {
  const Profile& density;
  double log_peak = std::log(density.value(0, 0));

  double operator()(double u) const {
    const double envelope = density.log_envelope(u);
    if (!(envelope > kLogOfNothing)) return kLogOfNothing;
    return envelope + std::log(density.value(u, u)) - log_peak;
  }
  template <class Doubles>
  SANDPILE_VECTOR_FUNCTION void add_to(Doubles& sum, const Doubles& u) const {
    for (std::size_t i = 0; i < sizeof u / sizeof(double); ++i)
      sum[i] += (*this)(std::abs(u[i]));
  }
};

// Writes the logarithm of each of a leaf's terms, and returns the largest.
template <class L, class Shape>
SANDPILE_VECTOR_FUNCTION double log_terms(const Tree& tree, std::size_t leaf,
                                          const Shape& shape, const double* z,
                                          Reweighting changed,
                                          LeafArray& logs) {
  using Doubles = typename L::Doubles;
  const double* shares = tree.log_shares(leaf).data();
  if (changed.place / kLeafSize == leaf) {
    logs = tree.log_shares(leaf);
    logs[changed.place % kLeafSize] = changed.log_share;
    shares = logs.data();
  }
  const LeafArray* coordinates = &tree.coordinates(leaf, 0);
  const std::size_t columns = tree.columns();
  Doubles top = Doubles{} + kLogOfNothing;
  for (std::size_t i = 0; i < kLeafSize; i += L::count) {
    Doubles sum;
    L::load(sum, shares + i);
    for (std::size_t j = 0; j < columns; ++j) {
      Doubles offset;
      L::load(offset, &coordinates[j][i]);
      offset -= z[j];
      shape.add_to(sum, offset);
    }
    L::store(&logs[i], sum);
    top = sum > top ? sum : top;
  }
  double largest = kLogOfNothing;
  for (std::size_t i = 0; i < L::count; ++i)
    largest = std::max<double>(largest, top[i]);
  return largest;
}

template <class Shape>
double log_sum_of(const Tree& tree, const Shape& shape, const double* z,
                  Reweighting changed, double tolerance, Simd simd) {
  // The bound on what to skip is raised only when the sum has grown this much.
  constexpr double kWorthALogarithm = 1.5;
  double top = kLogOfNothing;
  double sum = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    // The shares sum to 1, so all that is skipped is under exp(least).
    double least = kLogOfNothing;
    double sum_at_least = 0;
    LeafArray logs;
    tree.walk(z, shape, least, [&](std::size_t leaf) SANDPILE_VECTOR_CODE {
      const double largest = log_terms<L>(tree, leaf, shape, z, changed, logs);
      if (largest <= kLogOfNothing) return;
      if (largest > top) {
        sum *= std::exp(top - largest);
        top = largest;
        sum_at_least = 0;
      }
      typename L::Doubles total{};
      for (std::size_t i = 0; i < kLeafSize; i += L::count) {
        typename L::Doubles term;
        L::load(term, &logs[i]);
        term -= top;
        exponentiate<L>(term);
        total += term;
      }
      sum += L::sum(total);
      if (sum > kWorthALogarithm * sum_at_least) {
        sum_at_least = sum;
        least = top + std::log(sum * tolerance);
      }
    });
  });
  return top + std::log(sum);
}

// A compact kernel's sum needs no logarithms, unless it underflows.
double compact_sum(const Tree& tree, const Kernel& kernel, const double* z,
                   Reweighting changed, Simd simd) {
  const CompactShape& shape = CompactShape::of(kernel);
  const auto reaches = [](double u) { return u < 1 ? 0 : kLogOfNothing; };
  double sum = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    tree.walk(
        z, reaches, kLogOfNothing, [&](std::size_t leaf) SANDPILE_VECTOR_CODE {
          LeafArray terms = tree.shares(leaf);
          if (changed.place / kLeafSize == leaf)
            terms[changed.place % kLeafSize] = std::exp(changed.log_share);
          for (std::size_t j = 0; j < tree.columns(); ++j)
            shape.scale<L, kLeafSize>(terms.data(),
                                      tree.coordinates(leaf, j).data(), z[j]);
          sum += total_of_terms<L>(terms);
        });
  });
  return sum;
}

// The logarithm of a term that is under 1e-9 even times its offset's eighth
// power, the highest that FeatureSums takes.
constexpr double kNegligible = -38;

template <class L>
SANDPILE_VECTOR_FUNCTION void multiply(const LeafArray& a, const LeafArray& b,
                                       LeafArray& product) {
  for (std::size_t i = 0; i < kLeafSize; i += L::count) {
    typename L::Doubles left;
    typename L::Doubles right;
    L::load(left, &a[i]);
    L::load(right, &b[i]);
    L::store(&product[i], left * right);
  }
}

template <class L>
SANDPILE_VECTOR_FUNCTION void add_product(const LeafArray& a,
                                          const LeafArray& b,
                                          double* lane_sums) {
  typename L::Doubles sum{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kLeafSize; i += L::count) {
    typename L::Doubles left;
    typename L::Doubles right;
    L::load(left, &a[i]);
    L::load(right, &b[i]);
    sum += left * right;
  }
  L::add_to(lane_sums, sum);
}

}  // namespace

double log_sum(const Tree& tree, const Kernel& kernel, const double* z,
               Reweighting changed, double tolerance, Simd simd) {
  if (kernel.is_compact()) {
    constexpr double kClearOfUnderflow = 1e-280;
    const double sum = compact_sum(tree, kernel, z, changed, simd);
    return sum > kClearOfUnderflow
               ? std::log(sum)
               : log_sum_of(tree, Compact{kernel}, z, changed, tolerance,
                            Simd::baseline);
  }
  if (kernel.is_gaussian())
    return log_sum_of(tree, Gaussian{}, z, changed, tolerance, simd);
  if (kernel.is_exponential())
    return log_sum_of(tree, Exponential{}, z, changed, tolerance, simd);
  return log_sum_of(tree, Unbounded{*kernel.density}, z, changed, tolerance,
                    Simd::baseline);
}

std::size_t feature_count(Features features, std::size_t columns) {
  if (features == Features::radial) return 3;
  return 1 +
         (features == Features::linear ? columns : columns * (columns + 1) / 2);
}

FeatureSums::FeatureSums(const Tree& tree, Features features, Simd simd)
    : tree_(tree),
      features_(features),
      simd_(simd),
      offsets_(tree.columns()),
      values_(feature_count(features, tree.columns())),
      lane_sums_(values_.size() * (values_.size() + 1) / 2 * kMaxLanes) {
  values_[0].fill(1);
}

template <class L>
SANDPILE_VECTOR_FUNCTION void FeatureSums::expand_features() {
  const std::size_t d = offsets_.size();
  if (features_ == Features::linear) {
    std::copy(offsets_.begin(), offsets_.end(), values_.begin() + 1);
  } else if (features_ == Features::quadratic) {
    for (std::size_t j = 0, next = 1; j < d; ++j) {
      for (std::size_t k = j; k < d; ++k)
        multiply<L>(offsets_[j], offsets_[k], values_[next++]);
    }
  } else {
    for (std::size_t i = 0; i < kLeafSize; i += L::count) {
      typename L::Doubles squared{};
      for (const LeafArray& column : offsets_) {
        typename L::Doubles offset;
        L::load(offset, &column[i]);
        squared += offset * offset;
      }
      L::store(&values_[1][i], squared);
      L::store(&values_[2][i], squared * squared);
    }
  }
}

void FeatureSums::add(const double* z, Reweighting changed, double factor,
                      double log_scale) {
  dispatch(simd_, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    LeafArray terms;
    LeafArray weighted;
    const double least = log_scale + kNegligible;
    tree_.walk(
        z, Gaussian{}, least, [&](std::size_t leaf) SANDPILE_VECTOR_CODE {
          // A leaf's box may be near when none of its points is.
          if (log_terms<L>(tree_, leaf, Gaussian{}, z, changed, terms) <= least)
            return;
          for (std::size_t i = 0; i < kLeafSize; i += L::count) {
            Doubles term;
            L::load(term, &terms[i]);
            term -= log_scale;
            // A far point's powers could outweigh the least exponential.
            const auto counts = term > kLeastExponent;
            for (std::size_t j = 0; j < offsets_.size(); ++j) {
              Doubles point;
              L::load(point, &tree_.coordinates(leaf, j)[i]);
              L::store(&offsets_[j][i], counts ? point - z[j] : Doubles{});
            }
            exponentiate<L>(term);
            L::store(&terms[i], term * factor);
          }
          expand_features<L>();
          double* sums = lane_sums_.data();
          for (std::size_t a = 0; a < values_.size(); ++a) {
            multiply<L>(terms, values_[a], weighted);
            for (std::size_t b = a; b < values_.size(); ++b, sums += kMaxLanes)
              add_product<L>(weighted, values_[b], sums);
          }
        });
  });
}

void FeatureSums::drain_into(std::vector<double>& total) {
  const std::size_t size = values_.size();
  const double* sums = lane_sums_.data();
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = a; b < size; ++b, sums += kMaxLanes)
      total[a * size + b] += std::accumulate(sums, sums + kMaxLanes, 0.0);
  }
  mirror_lower_triangle(total.data(), size);
  std::fill(lane_sums_.begin(), lane_sums_.end(), 0);
}

}  // namespace sandpile
