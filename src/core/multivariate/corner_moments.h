#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/base/polynomial.h"
#include "core/base/simd.h"

namespace sandpile {

// The sums of share * x^a y^b, for powers under `Terms`, over the points that
// have so far been added to a row of slabs. It is a Fenwick tree, so adding a
// point and summing the first few slabs both take logarithmic time.
template <std::size_t Terms>
class CornerMoments {
 public:
  using Series = std::array<double, Terms>;
  using Moments = std::array<Series, Terms>;

  void reset(std::size_t slabs) { nodes_.assign(slabs, Moments{}); }

  SANDPILE_VECTOR_FUNCTION void add(std::size_t slab, double x, double y,
                                    double share) {
    const Series across = powers(x, share);
    const Series along = powers(y, 1);
    for (; slab < nodes_.size(); slab |= slab + 1) {
      Moments& node = nodes_[slab];
      for (std::size_t a = 0; a < Terms; ++a)
        add_multiple(node[a], across[a], along);
    }
  }

  struct Sum {
    double value;
    double share;
  };

  // Of share * across(x) * along(y), over the slabs before `end`.
  SANDPILE_VECTOR_FUNCTION Sum sum(std::size_t end, const Series& across,
                                   const Series& along) const {
    Series blend{};
    Sum total{0, 0};
    for (; end > 0; end &= end - 1) {
      const Moments& node = nodes_[end - 1];
      total.share += node[0][0];
      for (std::size_t a = 0; a < Terms; ++a)
        add_multiple(blend, across[a], node[a]);
    }
    for (std::size_t b = 0; b < Terms; ++b) total.value += blend[b] * along[b];
    return total;
  }

  // Row k holds the coefficients of t^k in those of p(sign * (x + t)).
  static Moments shifts_of(const Polynomial& p, double sign) {
    Moments shifts{};
    Polynomial derived = p;
    for (std::size_t k = 0; k < p.size(); ++k) derived[k] *= k % 2 ? sign : 1;
    for (std::size_t a = 0; a < p.size(); ++a) {
      for (std::size_t k = 0; k < derived.size(); ++k)
        shifts[k][a] = derived[k];
      derived = derivative(derived);
      for (double& term : derived) term /= static_cast<double>(a + 1);
    }
    return shifts;
  }

  // That polynomial in x, at one `t`.
  static SANDPILE_VECTOR_FUNCTION Series shifted(const Moments& shifts,
                                                 double t) {
    Series series{};
    double power = 1;
    for (std::size_t k = 0; k < Terms; ++k, power *= t)
      add_multiple(series, power, shifts[k]);
    return series;
  }

 private:
  static SANDPILE_VECTOR_FUNCTION Series powers(double x, double first) {
    Series series;
    for (std::size_t k = 0; k < Terms; ++k, first *= x) series[k] = first;
    return series;
  }

  static SANDPILE_VECTOR_FUNCTION void add_multiple(Series& to, double factor,
                                                    const Series& from) {
    using L = Lanes<4>;
    static_assert(Terms % L::count == 0);
#pragma GCC unroll 4
    for (std::size_t b = 0; b < Terms; b += L::count) {
      L::Doubles terms;
      L::load(terms, &from[b]);
      L::add_to(&to[b], factor * terms);
    }
  }

  std::vector<Moments> nodes_;
};

}  // namespace sandpile
