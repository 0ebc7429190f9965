#include "core/kde/window_sums.h"

#include <algorithm>
#include <array>

namespace sandpile {
namespace {

// Each lane follows the window of one of a few neighbouring targets. A point at
// their edge is masked in the lanes that it misses, so no branch depends on how
// points and targets interleave.
template <class L, std::size_t terms>
class MovingWindow {
 public:
  using Doubles = typename L::Doubles;

  SANDPILE_VECTOR_FUNCTION MovingWindow(const WindowPiece& piece,
                                        const Tally& points, double h)
      : x_(points.values.data()),
        w_(points.weights.data()),
        size_(points.size()),
        inverse_h_(1 / h),
        middle_(piece.range.middle()),
        reach_{piece.range.lo * h, piece.range.hi * h} {
    // p(s - y) is the sum over b of (-y)^b times the b-th derivative at s, over
    // b!.
    std::copy(piece.polynomial.begin(), piece.polynomial.end(),
              table_[0].begin());
    for (std::size_t b = 1; b < terms; ++b) {
      for (std::size_t a = 0; a + b < terms; ++a) {
        table_[b][a] = -table_[b - 1][a + 1] * static_cast<double>(a + 1) /
                       static_cast<double>(b);
      }
    }
  }

  // Starting afresh every half width keeps the powers small, and rounding from
  // building up.
  SANDPILE_VECTOR_FUNCTION bool serves(double target) const {
    return target - origin_ <= reach_.width() / 4;
  }

  SANDPILE_VECTOR_FUNCTION void restart(double target) {
    origin_ = target + reach_.width() / 4;
    first_ = first_within(target, reach_.hi, first_);
    end_ = first_within(target, reach_.lo, first_);
    Sums sums{};
    std::size_t j = first_;
    for (; j + L::count <= end_; j += L::count) {
      Doubles x;
      Doubles w;
      L::load(x, x_ + j);
      L::load(w, w_ + j);
      add(sums, x, w);
    }
#pragma GCC unroll 20
    for (std::size_t k = 0; k < terms; ++k)
      moments_[k] = Doubles{} + L::sum(sums[k]);
    for (; j < end_; ++j) add(moments_, x_[j], Doubles{} + w_[j]);
  }

  // Moves on to targets that it serves, and writes their sums.
  SANDPILE_VECTOR_FUNCTION void move_to(const Doubles& targets, Doubles& sums) {
    pass(targets, reach_.lo, 1, end_);
    pass(targets, reach_.hi, -1, first_);
    const Doubles s = (targets - origin_) * inverse_h_;
    sums = Doubles{};
#pragma GCC unroll 6
    for (std::size_t k = 1; k <= terms; ++k) {
      sums *= s;
#pragma GCC unroll 6
      for (std::size_t b = 0; b < k; ++b)
        sums += table_[b][terms - k] * moments_[b];
    }
#pragma GCC unroll 20
    for (Doubles& moment : moments_) moment = moment[L::count - 1] - Doubles{};
  }

 private:
  using Sums = std::array<Doubles, terms>;

  // The first point, `from` on, that lies less than `distance` behind.
  SANDPILE_VECTOR_FUNCTION std::size_t first_within(double target,
                                                    double distance,
                                                    std::size_t from) const {
    const auto behind = [&](double x) { return target - x >= distance; };
    // It is usually near.
    std::size_t step = 1;
    for (; from + step < size_ && behind(x_[from + step]); step *= 2)
      from += step;
    return std::partition_point(x_ + from, x_ + std::min(from + step, size_),
                                behind) -
           x_;
  }

  template <class Places>
  SANDPILE_VECTOR_FUNCTION void add(Sums& sums, const Places& x,
                                    const Doubles& weights) const {
    const Places y = (x - origin_) * inverse_h_ + middle_;
    Doubles term = weights;
#pragma GCC unroll 20
    for (Doubles& sum : sums) {
      sum += term;
      term *= y;
    }
  }

  // Adds, times `sign`, the points that have fallen `distance` behind.
  SANDPILE_VECTOR_FUNCTION void pass(const Doubles& targets, double distance,
                                     double sign, std::size_t& next) {
    const double last = targets[L::count - 1];
    for (; next < size_ && last - x_[next] >= distance; ++next) {
      const Doubles weight = sign * w_[next] - Doubles{};
      add(moments_, x_[next],
          targets - x_[next] >= distance ? weight : Doubles{});
    }
  }

  Sums moments_{};
  const double* x_;
  const double* w_;
  std::size_t size_;
  double inverse_h_;
  double middle_;
  Interval reach_;  // The piece's range, as lengths.
  double origin_ = -kInfinity;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::array<std::array<double, terms>, terms> table_{};
};

template <std::size_t terms>
void slide_window(const WindowPiece& piece, const Tally& points,
                  Span<const double> targets, double h, Simd simd,
                  double* sums) {
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    MovingWindow<L, terms> window(piece, points, h);
    for (std::size_t i = 0; i < targets.size();) {
      if (!window.serves(targets[i])) window.restart(targets[i]);
      std::size_t count = std::min(L::count, targets.size() - i);
      while (count > 1 && !window.serves(targets[i + count - 1])) --count;
      typename L::Doubles near{};
      typename L::Doubles found;
      if (count == L::count) {
        L::load(near, &targets[i]);
      } else {
        for (std::size_t k = 0; k < L::count; ++k)
          near[k] = targets[i + std::min(k, count - 1)];
      }
      window.move_to(near, found);
      if (count == L::count) {
        L::add_to(sums + i, found);
      } else {
        for (std::size_t k = 0; k < count; ++k) sums[i + k] += found[k];
      }
      i += count;
    }
  });
}

}  // namespace

void add_window_sums(const WindowPiece& piece, const Tally& points,
                     Span<const double> targets, double h, Simd simd,
                     double* sums) {
  const std::size_t terms = piece.polynomial.size();
  const auto slide = terms <= 3    ? slide_window<3>
                     : terms <= 6  ? slide_window<6>
                     : terms <= 12 ? slide_window<12>
                                   : slide_window<20>;
  slide(piece, points, targets, h, simd, sums);
}

}  // namespace sandpile
