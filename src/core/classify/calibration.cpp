#include "core/classify/calibration.h"

#include <algorithm>
#include <cmath>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/base/vector_math.h"

namespace sandpile {
namespace {

// The sharpness is 1 / temperature. At its least, the prior alone decides.
constexpr Interval kSharpness = {1e-3, 4};
constexpr double kSharpnessTolerance = 1e-4;
constexpr int kMostNewtonSteps = 40;

// The log-loss, which is convex in the sharpness, and its derivatives.
struct Loss {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

// The rows, in runs of kMaxLanes whose classes lie one after another. The last
// run is filled up with rows that have no share.
class LossCurve {
 public:
  LossCurve(const Matrix& logs, const Outcomes& outcomes)
      : prior_(outcomes.prior),
        shares_(outcomes.shares),
        gaps_(kMaxLanes,
              Blocks{logs.rows(), kMaxLanes}.count() * prior_.size()) {
    shares_.resize(Blocks{logs.rows(), kMaxLanes}.count() * kMaxLanes);
    std::vector<double> log_prior;
    for (const double share : prior_) log_prior.push_back(std::log(share));
    for (std::size_t i = 0; i < logs.rows(); ++i) {
      double by_chance = 0;
      for (std::size_t k = 0; k < prior_.size(); ++k) {
        gaps_(i % kMaxLanes, i / kMaxLanes * prior_.size() + k) = logs(i, k);
        by_chance += prior_[k] * logs(i, k);
      }
      const double truth = logs(i, outcomes.labels[i]);
      seen_ += shares_[i] * (truth + outcomes.doubt * (by_chance - truth));
      surprise_ -= shares_[i] * log_prior[outcomes.labels[i]];
    }
  }

  Loss at(double sharpness, Simd simd) const {
    Loss loss{surprise_ - sharpness * seen_, -seen_, 0};
    dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      for (std::size_t i = 0; i < shares_.size(); i += L::count)
        add_rows<L>(i, sharpness, loss);
    });
    return loss;
  }

 private:
  template <class L>
  SANDPILE_VECTOR_FUNCTION void add_rows(std::size_t i, double sharpness,
                                         Loss& loss) const {
    using Doubles = typename L::Doubles;
    const double* gaps =
        gaps_.data() + (i - i % kMaxLanes) * prior_.size() + i % kMaxLanes;
    Doubles total{};
    Doubles first{};
    Doubles second{};
    for (std::size_t k = 0; k < prior_.size(); ++k) {
      Doubles gap;
      L::load(gap, gaps + k * kMaxLanes);
      Doubles term = sharpness * gap;
      exponentiate<L>(term);
      term *= prior_[k];
      total += term;
      first += term * gap;
      second += term * gap * gap;
    }
    Doubles share;
    L::load(share, &shares_[i]);
    const Doubles mean = first / total;
    loss.slope += L::sum(share * mean);
    loss.curvature += L::sum(share * (second / total - mean * mean));
    take_logarithm<L>(total);
    loss.value += L::sum(share * total);
  }

  std::vector<double> prior_;
  std::vector<double> shares_;
  Matrix gaps_;
  double seen_ = 0;      // The mean gap of the true classes.
  double surprise_ = 0;  // The log-loss of the prior.
};

}  // namespace

Matrix damped_logs(Matrix logs, double reach) {
  for (std::size_t i = 0; i < logs.rows(); ++i) {
    double top = -kInfinity;
    for (std::size_t k = 0; k < logs.columns(); ++k)
      top = std::max(top, logs(i, k));
    if (!std::isfinite(top)) continue;
    for (std::size_t k = 0; k < logs.columns(); ++k)
      logs(i, k) = -reach * std::log1p((top - logs(i, k)) / reach);
  }
  return logs;
}

Calibration calibrate_logs(const Matrix& logs, const Outcomes& outcomes,
                           Simd simd) {
  const LossCurve curve(logs, outcomes);
  Interval bracket = kSharpness;
  double sharpness = 1;
  Loss loss = curve.at(sharpness, simd);
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    (loss.slope > 0 ? bracket.hi : bracket.lo) = sharpness;
    double next = sharpness - loss.slope / loss.curvature;
    if (!(next >= bracket.lo && next <= bracket.hi))
      next = std::sqrt(bracket.lo * bracket.hi);
    if (std::abs(next - sharpness) < kSharpnessTolerance * sharpness) break;
    sharpness = next;
    loss = curve.at(sharpness, simd);
  }
  return {1 / sharpness, loss.value};
}

}  // namespace sandpile
