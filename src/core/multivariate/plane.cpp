#include "core/multivariate/plane.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/polynomial.h"
#include "core/base/vector_math.h"
#include "core/multivariate/spline_window.h"

namespace sandpile {
namespace {

// The nodes that a Gaussian spans before it falls to 1e-9 of its peak.
constexpr std::size_t kWindow = 48;
// In nodes: beyond this, even a Gaussian times an eighth power is negligible.
constexpr std::ptrdiff_t kMostLag = 30;

// Blocks with less work than these are done sooner than a thread wakes.
constexpr std::size_t kPointsInBlock = 4096;
constexpr std::size_t kLeastNodesInBlock = 1 << 15;
constexpr std::size_t kLeastLinesInBlock = 32;

// The derivative, per node, of factor(u) exp(-u^2 / 2), as another such factor.
Polynomial differentiated(const Polynomial& factor) {
  Polynomial slope(factor.size() + 1);
  for (std::size_t k = 0; k < factor.size(); ++k) {
    const double coefficient = factor[k] / kNodesPerUnit;
    if (k > 0) slope[k - 1] += static_cast<double>(k) * coefficient;
    slope[k + 1] -= coefficient;
  }
  return slope;
}

// The factor that the spline window would blur into this one.
Polynomial sharpened(Polynomial factor) {
  Polynomial sum;
  for (const double coefficient : kSharpening) {
    sum.resize(factor.size());
    for (std::size_t k = 0; k < sum.size(); ++k)
      sum[k] += coefficient * factor[k];
    factor = differentiated(differentiated(factor));
  }
  return sum;
}

// The sharpened Gaussian at the nodes around a point.
struct Window {
  Window(Plane::Axis axis, double z, Simd simd) {
    const double position = (z - axis.first) * kNodesPerUnit;
    const double start = std::floor(position) + 1 - kWindow / 2.0;
    reaches = start > -1.0 * kWindow && start < static_cast<double>(axis.nodes);
    if (!reaches) return;
    first = static_cast<std::ptrdiff_t>(start);
    static const Polynomial factor = sharpened({1});  // Of even powers alone.
    dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      typename L::Doubles offset{};
      for (std::size_t i = 0; i < L::count; ++i)
        offset[i] = start - position + static_cast<double>(i);
      for (std::size_t i = 0; i < kWindow;
           i += L::count, offset += 1.0 * L::count) {
        const auto u2 = offset * offset * (1 / square(kNodesPerUnit));
        typename L::Doubles polynomial{};
#pragma GCC unroll 8
        for (std::size_t k = kSharpening.size(); k > 0; --k)
          polynomial = polynomial * u2 + factor[2 * k - 2];
        auto bell = -0.5 * u2;
        exponentiate<L>(bell);
        L::store(&values[i], polynomial * bell);
      }
    });
  }

  bool reaches;
  std::ptrdiff_t first = 0;
  std::array<double, kWindow> values;
};

double dot_product(const double* a, const double* b, std::size_t size,
                   Simd simd) {
  double sum = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    sum = dot<decltype(lanes)>(a, b, size);
  });
  return sum;
}

// u^power exp(-u^2 / 2) at each lag, sharpened for each point of a pair.
std::vector<double> lag_weights(int power) {
  Polynomial factor(power + 1);
  factor.back() = 1;
  factor = sharpened(sharpened(factor));
  std::vector<double> weights;
  for (std::ptrdiff_t lag = -kMostLag; lag <= kMostLag; ++lag) {
    const double u = static_cast<double>(lag) / kNodesPerUnit;
    weights.push_back(evaluate(factor, u) * std::exp(-u * u / 2));
  }
  return weights;
}

}  // namespace

const double* Plane::line(std::size_t index) const {
  return &weights_[index * layout_.stride() + kMargin];
}

// A weighted sum of `count` lines, over `size` nodes, a multiple of kRun.
void Plane::blend_lines(std::ptrdiff_t first_line, const double* weights,
                        std::size_t count, std::ptrdiff_t begin,
                        std::size_t size, double* out) const {
  const std::ptrdiff_t from = std::max<std::ptrdiff_t>(first_line, 0);
  const auto to =
      std::min<std::ptrdiff_t>(first_line + count, layout_.across.nodes);
  dispatch(engine_.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    for (std::size_t i = 0; i < size; i += 4 * L::count) {
      std::array<typename L::Doubles, 4> sums{};
      for (std::ptrdiff_t index = from; index < to; ++index) {
        const double* nodes = line(index) + begin + i;
#pragma GCC unroll 4
        for (std::size_t k = 0; k < 4; ++k) {
          typename L::Doubles values;
          L::load(values, nodes + k * L::count);
          sums[k] += values * weights[index - first_line];
        }
      }
      for (std::size_t k = 0; k < 4; ++k)
        L::store(out + i + k * L::count, sums[k]);
    }
  });
}

RowList Plane::near_strays(const Cloud& points) const {
  const auto is_inner = [](Axis axis, double z) {
    constexpr double kReach = kWindow / 2.0 + kTaps;
    const double position = (z - axis.first) * kNodesPerUnit;
    return position > kReach &&
           position < static_cast<double>(axis.nodes) - kReach;
  };
  RowList rows;
  for (std::size_t row = 0; !strays_.empty() && row < points.rows(); ++row) {
    std::array<double, 2> z{};
    points.read(row, z.data());
    if (!is_inner(layout_.across, z[0]) || !is_inner(layout_.along, z[1]))
      rows.push_back(row);
  }
  return rows;
}

std::vector<double> Plane::sums_at(const Cloud& points) const {
  std::vector<double> sums(points.rows());
  const Simd simd = engine_.simd;
  const double* firsts = points.table.column(0);
  const std::size_t long_run = layout_.along.nodes / kWindow + 1;
  for_each_block(
      engine_, Blocks{points.rows(), kPointsInBlock},
      [&] { return std::vector<double>(layout_.stride()); },
      [&](std::vector<double>& blend, const Block& block) {
        std::array<double, 2> z{};
        std::array<double, 2 * kRun> near{};
        for (std::size_t i = block.begin, end = i; i < block.end; i = end) {
          while (++end < block.end && points.map[2] == 0 &&
                 firsts[end] == firsts[i])
            continue;
          points.read(i, z.data());
          const Window across(layout_.across, z[0], simd);
          if (!across.reaches) continue;
          const bool whole_line = end - i > long_run;
          if (whole_line)
            blend_lines(across.first, across.values.data(), kWindow, 0,
                        layout_.along.nodes, &blend[kMargin]);
          for (std::size_t k = i; k < end; ++k) {
            points.read(k, z.data());
            const Window along(layout_.along, z[1], simd);
            if (!along.reaches) continue;
            if (!whole_line)
              blend_lines(across.first, across.values.data(), kWindow,
                          along.first, near.size(), near.data());
            sums[k] = dot_product(
                along.values.data(),
                whole_line ? &blend[kMargin] + along.first : near.data(),
                kWindow, simd);
          }
        }
      });
  return sums;
}

std::vector<double> Plane::pair_moments(const Plane& other, int a,
                                        int most) const {
  const std::vector<double> across = lag_weights(a);
  const std::size_t size = layout_.along.nodes;
  struct Part {
    std::vector<double> blend;
    std::vector<double> by_lag;
  };
  std::vector<double> by_lag(across.size());
  reduce_blocks(
      engine_,
      Blocks{layout_.across.nodes,
             std::max(kLeastLinesInBlock, kLeastNodesInBlock / size)},
      [&] {
        return Part{std::vector<double>(layout_.stride()),
                    std::vector<double>(across.size())};
      },
      [&](Part& part, const Block& block) {
        for (std::size_t i = block.begin; i < block.end; ++i) {
          const double* own = other.line(i);
          if (std::all_of(own, own + size, [](double w) { return w == 0; }))
            continue;
          blend_lines(static_cast<std::ptrdiff_t>(i) - kMostLag, across.data(),
                      across.size(), 0, size, &part.blend[kMargin]);
          for (std::size_t lag = 0; lag < across.size(); ++lag) {
            part.by_lag[lag] += dot_product(
                own, &part.blend[kMargin + lag - kMostLag], size, engine_.simd);
          }
        }
      },
      [&](Part& part) { drain_sums(part.by_lag, by_lag); });

  std::vector<double> moments(most + 1);
  for (int b = 0; b <= most; ++b) {
    const std::vector<double> along = lag_weights(b);
    for (std::size_t lag = 0; lag < along.size(); ++lag)
      moments[b] += along[lag] * by_lag[lag];
  }
  return moments;
}

}  // namespace sandpile
