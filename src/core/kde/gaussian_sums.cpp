#include "core/kde/gaussian_sums.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "core/kernels/profile.h"

namespace sandpile {
namespace {

constexpr double kReach = 9;
constexpr double kRelativeError = 1e-7;
constexpr std::size_t kHighestDerivative = 3;
constexpr std::size_t kValuesAhead = 256;

// The estimate over one cell, as a polynomial in the offset from its centre.
struct LocalPolynomial {
  std::array<double, kMoments> coefficients{};
  double left = kNaN;
  double least_trusted = 0;

  double at(double s) const {
    const auto& c = coefficients;
    const double s2 = s * s;
    return (c[0] + c[1] * s) + s2 * (c[2] + c[3] * s) +
           s2 * s2 * ((c[4] + c[5] * s) + s2 * (c[6] + c[7] * s));
  }
};

// The lowest bits of a whole number under 2^51; some bits of any other.
std::uint64_t low_bits(double whole) { return bits_of(whole + 0x1.8p52); }

// The summed function's derivatives at one lag, per cell width.
struct Lag {
  std::array<double, 2 * kMoments - 1> derivatives;
  double error;  // Per unit of weight.
};

class Expander {
 public:
  // Only the density takes a `derivative`.
  Expander(const Cells& cells, double h, Quantity quantity,
           std::size_t derivative)
      : cells_(cells),
        quantity_(quantity),
        order_(is_tail()                            ? 0
               : quantity == Quantity::first_moment ? 2
                                                    : 1 + derivative),
        step_(cells.width / h),
        max_lag_(std::ceil(kReach / step_)) {
    const bool from_right = quantity == Quantity::upper_tail;
    if (is_tail()) settled_.resize(cells.size() + 1);
    double total = 0;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const std::size_t i = from_right ? cells.size() - 1 - k : k;
      total += cells.moments[i].weight();
      if (is_tail()) settled_[from_right ? i : i + 1] = total;
    }
    total_ = total;
    unreached_ = total * normal_density(kReach - 1.0 / 4);
    unit_ = is_tail() ? 1 : 1 / h;

    tabulate_lags();
  }

  double unit() const { return unit_; }
  double ceiling() const { return is_tail() ? 1 : kInfinity; }
  double floor() const { return order_ > 1 ? -kInfinity : 0; }

  template <class L>
  SANDPILE_VECTOR_FUNCTION void expand(double left,
                                       LocalPolynomial& local) const {
    const double inverse_width = 1 / cells_.width;
    const double* edges = cells_.left.data();
    const std::size_t first =
        std::partition_point(edges, edges + cells_.size(),
                             [&](double edge) {
                               return (left - edge) * inverse_width > max_lag_;
                             }) -
        edges;
    std::array<double, kMoments> sums;
    double error = 0;
    std::size_t i = first;
    for (std::size_t a = 0; a < kMoments; a += L::count) {
      // A sum for each moment, so that none waits for another.
      std::array<typename L::Doubles, kMoments> terms{};
      error = unreached_;
      for (i = first; i < cells_.size(); ++i) {
        const double lag = (left - edges[i]) * inverse_width + max_lag_;
        if (lag < 0) break;
        const Lag& table = lags_[static_cast<std::int32_t>(lag)];
        const Moments& moments = cells_.moments[i];
        error += moments.weight() * table.error;
#pragma GCC unroll 8
        for (std::size_t b = 0; b < kMoments; ++b) {
          typename L::Doubles derivatives;
          L::load(derivatives, &table.derivatives[a + b]);
          terms[b] += derivatives * moments[b];
        }
      }
      typename L::Doubles sum{};
#pragma GCC unroll 8
      for (std::size_t b = 0; b < kMoments; ++b)
        sum += terms[b] * ((b % 2 == 0 ? 1 : -1) * kInverseFactorial[b]);
      L::store(&sums[a], sum);
    }
    if (quantity_ == Quantity::lower_tail) sums[0] += settled_[first];
    if (quantity_ == Quantity::upper_tail) sums[0] += settled_[i];
    for (std::size_t a = 0; a < kMoments; ++a) {
      local.coefficients[a] = sums[a] * kInverseFactorial[a] / total_;
    }
    local.left = left;
    local.least_trusted = error / total_ / kRelativeError;
  }

 private:
  bool is_tail() const {
    return quantity_ == Quantity::lower_tail ||
           quantity_ == Quantity::upper_tail;
  }

  void tabulate_lags() {
    lags_.resize(2 * static_cast<std::size_t>(max_lag_) + 1);
    // normal[k] is the derivative of order k of the normal CDF.
    std::array<double, 2 * kMoments + kHighestDerivative> normal{};
    const double sign =
        quantity_ == Quantity::upper_tail || quantity_ == Quantity::first_moment
            ? -1
            : 1;
    for (std::size_t i = 0; i < lags_.size(); ++i) {
      const double z = (static_cast<double>(i) - max_lag_) * step_;
      if (is_tail()) normal[0] = sign * normal_upper_tail(-sign * z);
      normal_derivatives(z, normal_density(z), normal.size() - 1, &normal[1]);
      double factor = sign;
      for (std::size_t k = 0; k < lags_[i].derivatives.size(); ++k) {
        lags_[i].derivatives[k] = factor * normal[order_ + k];
        factor *= step_;
      }
    }
    // Both expansions stop short of an eighth derivative, which is taken
    // somewhere within one lag, at an offset of at most a half.
    const double remainder = 2 * kInverseFactorial[kMoments] / 256;
    for (std::size_t i = 0; i < lags_.size(); ++i) {
      const auto eighth = [&](std::size_t at) {
        return std::abs(lags_[at].derivatives[kMoments]);
      };
      lags_[i].error =
          remainder * std::max({eighth(i > 0 ? i - 1 : i), eighth(i),
                                eighth(std::min(i + 1, lags_.size() - 1))});
    }
  }

  const Cells& cells_;
  Quantity quantity_;
  std::size_t order_;  // Of the normal CDF's derivative that is summed.
  double step_;
  double max_lag_;
  double total_;
  double unreached_;  // The most that cells beyond reach could add.
  double unit_;
  // The weight before each cell; for the upper tail, from it on.
  std::vector<double> settled_;
  std::vector<Lag> lags_;
};

std::vector<std::size_t> sum_expansions(const Cells& cells,
                                        const Expander& expander,
                                        Span<const double> points,
                                        Span<double> out,
                                        const Engine& engine) {
  // Points in order never come back to a cell, so they need no cache. If they
  // are fewer than the cells, most need an expansion, and fewer repay a thread.
  const bool in_order = points.size() < cells.size() &&
                        std::is_sorted(points.begin(), points.end());
  std::size_t cache_size = 1;
  while (!in_order &&
         cache_size < std::min<std::size_t>(points.size() / 2, 1 << 14)) {
    cache_size *= 2;
  }

  const Blocks blocks{points.size(), std::size_t{1} << (in_order ? 10 : 13)};
  std::vector<std::vector<std::size_t>> doubtful(blocks.count());
  for_each_block(
      engine, blocks, [&] { return std::vector<LocalPolynomial>(cache_size); },
      [&](std::vector<LocalPolynomial>& cache, const Block& block) {
        dispatch(engine.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
          const double width = cells.width;
          const double inverse_width = 1 / width;
          const double lowest = expander.floor();
          const double highest = expander.ceiling();
          const double unit = expander.unit();
          // Copies, which no store can be thought to change.
          const double* const x = points.begin();
          double* const values = out.begin();
          LocalPolynomial* const locals = cache.data();
          const std::size_t mask = cache_size - 1;
          for (std::size_t i = block.begin, end = block.end; i < end; ++i) {
            // The results' memory is new, and each store would wait for it.
            __builtin_prefetch(values + std::min(i + kValuesAhead, end - 1), 1);
            const double left = cell_edge(x[i], width, inverse_width);
            LocalPolynomial& local =
                locals[low_bits(left * inverse_width) & mask];
            if (__builtin_expect(local.left != left, 0))
              expander.expand<decltype(lanes)>(left, local);
            const double value = local.at((x[i] - left) * inverse_width - 0.5);
            if (__builtin_expect(std::abs(value) < local.least_trusted, 0))
              doubtful[block.index].push_back(std::size_t{i});
            values[i] = std::clamp(value, lowest, highest) * unit;
          }
        });
      });

  std::vector<std::size_t> all;
  for (const auto& some : doubtful) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

}  // namespace

std::optional<Cells> gaussian_cells(std::optional<Cells> known, double h,
                                    const Engine& engine) {
  if (!known || !std::isnormal(h)) return std::nullopt;
  const double width = gaussian_cell_width(h);
  if (known->width > width) return std::nullopt;
  if (known->width < width) return coarsen(*known, width, engine);
  return known;
}

std::vector<std::size_t> gaussian_sums(const Cells& cells, double h,
                                       Quantity quantity,
                                       Span<const double> points,
                                       Span<double> out, const Engine& engine) {
  return sum_expansions(cells, Expander(cells, h, quantity, 0), points, out,
                        engine);
}

void gaussian_derivatives(const Cells& cells, double h, int order,
                          Span<const double> points, Span<double> out,
                          const Engine& engine) {
  sum_expansions(cells, Expander(cells, h, Quantity::density, order), points,
                 out, engine);
}

}  // namespace sandpile
