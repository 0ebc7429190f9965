#include "core/cells/pair_sums.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/errors.h"
#include "core/base/vector_math.h"
#include "core/cells/harmonics.h"

namespace sandpile {
namespace {

// A scale spans 4 to 8 cells, and pairs over 10 scales apart add nothing.
constexpr double kCellsPerScale = 4;
constexpr double kScalesReached = 10;
static_assert(kLags >= 2 * kLagsPerCell * kCellsPerScale * kScalesReached);

// A kernel wider than this share of a circle is summed by its harmonics, which
// keep their digits however flat it is. A narrower one spans under a turn.
constexpr double kWideShare = 1.0 / 16;
// A power below this is rounding error. It stands in for them all, so that
// ratios of sums stay finite.
constexpr double kLeastPower = 1e-20;

// Sums the derivative of `order` over a table's pairs, moved `shift` scales
// further apart. A lag is `step` scales.
double sum_lags(const LagTable& table, std::size_t order, double step,
                double shift, Simd simd) {
  double total = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    const std::size_t count = table.weights.size();
    Doubles lags{};
    for (std::size_t i = 0; i < L::count; ++i)
      lags[i] = table.first + static_cast<double>(i);
    Doubles sum{};
    for (std::size_t lag = 0; lag < count; lag += L::count) {
      Doubles weights{};
      if (lag + L::count <= count) {
        L::load(weights, &table.weights[lag]);
      } else {
        for (std::size_t i = lag; i < count; ++i)
          weights[i - lag] = table.weights[i];
      }
      Doubles z = (lags + static_cast<double>(lag)) * step + shift;
      if (z[0] > kScalesReached) break;
      const auto near = z * z <= kScalesReached * kScalesReached;
      z = near ? z : Doubles{};
      Doubles density = -0.5 * z * z;
      exponentiate<L>(density);
      // Hermite's recurrence, as in normal_derivatives().
      Doubles previous{};
      Doubles current = near ? weights : Doubles{};
      for (std::size_t k = 0; k < order; ++k) {
        const Doubles next = -z * current - static_cast<double>(k) * previous;
        previous = current;
        current = next;
      }
      sum += current * density;
    }
    total = L::sum(sum);
  });
  return total / (kSqrt2 * kSqrtPi);
}

}  // namespace

PairSums::PairSums(const Sample& sample, double unit, double expected_scale,
                   const Engine& engine, Interval mirrors,
                   std::optional<Cells> known, double period)
    : sample_(sample),
      unit_(unit),
      first_width_(width_for(expected_scale * unit)),
      engine_(engine),
      mirrors_(mirrors),
      period_(period),
      finest_(std::move(known)) {}

PairSums::PairSums(const PairSums& like, Source source)
    : sample_(like.sample_),
      source_(std::move(source)),
      unit_(like.unit_),
      first_width_(like.first_width_),
      engine_(like.engine_),
      mirrors_(like.mirrors_),
      period_(like.period_) {}

double PairSums::width_for(double length) {
  return power_of_two_below(length / kCellsPerScale);
}

// A search that needs narrower cells will probably go on downwards.
Cells PairSums::fill_ahead(double width) const {
  const double ahead = finest_ ? width / 2 : std::min(width, first_width_);
  std::optional<Cells> cells = fill_cells(sample_, ahead, engine_);
  if (!cells) cells = fill_cells(sample_, width, engine_);
  if (!cells) throw LimitError("cells");
  return std::move(*cells);
}

const Cells& PairSums::cells_within(double width) {
  if (!finest_ || finest_->width > width)
    finest_ = source_ ? source_(width) : fill_ahead(width);
  return *finest_;
}

const PairSums::Tables& PairSums::tables_at(double width) {
  const auto known = tables_.find(width);
  if (known != tables_.end()) return known->second;
  // A search that starts high comes down through the widths between, and each
  // costs less to make from the one before than from the narrowest.
  Cells coarse;
  const Cells* cells = &cells_within(width);
  const int last = std::ilogb(width);
  for (int power = std::min(last, std::ilogb(cells->width) + 2); power <= last;
       ++power) {
    const double next = std::ldexp(1.0, power);
    if (tables_.count(next) > 0) continue;
    if (next > cells->width) {
      coarse = coarsen(*cells, next, engine_);
      cells = &coarse;
    }
    tables_[next] = tabulate(*cells);
  }
  return tables_[width];
}

PairSums::Tables PairSums::tabulate(const Cells& cells) const {
  const double weight = sample_.finite.weight;
  Tables tables = {tabulate_pairs(cells, weight, engine_)};
  if (mirrors_.lo > -kInfinity)
    tables.push_back(tabulate_images(cells, weight, mirrors_.lo, false));
  if (mirrors_.hi < kInfinity)
    tables.push_back(tabulate_images(cells, weight, mirrors_.hi, true));
  if (std::isfinite(period_)) {
    const double start = sample_.range.lo;
    tables.push_back(tabulate_seam(cells, weight, {start, start + period_}));
    for (double& share : tables.back().weights) share *= 2;
  }
  return tables;
}

double PairSums::psi_by_harmonics(std::size_t order, double scale) {
  if (powers_.empty()) {
    if (source_) cells_within(harmonic_cell_width(period_));
    powers_ = harmonic_powers(sample_, period_, finest_, engine_);
  }
  const double period = period_ / unit_;
  const double squared_mass = source_ ? powers_[0] : 1;
  double sum = order == 0 ? squared_mass : 0;
  for (std::size_t k = 1; k < powers_.size(); ++k) {
    const double frequency = 2 * kPi * static_cast<double>(k) / period;
    sum += 2 * std::max(powers_[k], kLeastPower) *
           std::pow(-square(frequency), static_cast<double>(order) / 2) *
           std::exp(-square(frequency * scale) / 2);
  }
  return sum / period;
}

double PairSums::psi(std::size_t order, double scale) {
  const double length = scale * unit_;
  if (length > kWideShare * period_) return psi_by_harmonics(order, scale);
  if (!std::isnormal(length / 64)) throw LimitError("scale");
  const double width = width_for(length);
  const Tables& tables = tables_at(width);
  const double step = width / kLagsPerCell / length;

  // Between two mirrors the images repeat.
  const double period = 2 * mirrors_.width() / length;
  const int repeats = static_cast<int>(2 * kScalesReached / period);
  double sum = 0;
  for (int k = -repeats; k <= repeats; ++k) {
    const double shift = k == 0 ? 0 : k * period;
    sum += sum_lags(tables.front(), order, step, shift, engine_.simd);
    for (std::size_t i = 1; i < tables.size() && k >= 0; ++i)
      sum += sum_lags(tables[i], order, step, shift, engine_.simd);
  }
  return sum / std::pow(scale, static_cast<double>(order + 1));
}

}  // namespace sandpile
