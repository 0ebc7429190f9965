#include "core/cells/even_cuts.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace sandpile {
namespace {

// Their table then stays in a core's own cache.
constexpr double kMostSteps = 5000;

// In steps: how far an exact cut may be from where arithmetic puts it. Rows
// must be twice as far from it, which leaves room for rounding.
constexpr double kCutError = 1e-7;

// Adding this and taking it away rounds to a whole number.
constexpr double kRounder = 0x1.8p52;

template <class L>
SANDPILE_VECTOR_FUNCTION void drop_signs(typename L::Doubles& lanes) {
  using Bits = typename VectorOf<std::int64_t, L::count>::Aligned;
  lanes = reinterpret_cast<typename L::Doubles>(reinterpret_cast<Bits>(lanes) &
                                                INT64_MAX);
}

}  // namespace

std::optional<EvenCuts> EvenCuts::around(Span<const double> targets,
                                         double reach, double widest) {
  if (targets.size() < 2) return std::nullopt;
  const auto gaps = static_cast<double>(targets.size() - 1);
  const double span = targets[targets.size() - 1] - targets[0];
  const double between = gaps * std::ceil(span / gaps / widest);
  EvenCuts even;
  even.step_ = span / between;
  const double reached = reach / even.step_;
  const double beyond = std::ceil(reached);
  if (!(between + 2 * beyond < kMostSteps) || !std::isnormal(even.step_))
    return std::nullopt;
  even.anchor_ = targets[0];
  even.lead_ = beyond + 0.5;
  even.kink_ = std::abs(beyond - reached - 0.5);
  even.last_step_ = static_cast<std::size_t>(between + 2 * beyond) + 1;
  return even;
}

std::vector<double> EvenCuts::nodes() const {
  std::vector<double> nodes(last_step_);
  for (std::size_t i = 0; i < nodes.size(); ++i)
    nodes[i] = anchor_ + (static_cast<double>(i) + 0.5 - lead_) * step_;
  return nodes;
}

bool EvenCuts::matches(const std::vector<double>& cuts) const {
  return std::all_of(cuts.begin(), cuts.end(), [&](double cut) {
    const double away = std::abs(position(cut) - std::round(position(cut)));
    return std::abs(away - kink_) < kCutError || 0.5 - away < kCutError;
  });
}

bool EvenCuts::place(const Batch& batch, Simd simd,
                     Placement& placement) const {
  bool sure = true;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    // Copies, which no store can be thought to change.
    const EvenCuts even = *this;
    const Batch rows = batch;
    Placement& out = placement;
    const double rate = 1 / even.step_;
    const Doubles zeros{};
    // Rows beyond either end are brought in to a place that is far from a cut.
    const Doubles bottom = zeros + (even.kink_ > 0.25 ? 0 : 0.375);
    const Doubles top = bottom + static_cast<double>(even.last_step_);
    Doubles from_kink = zeros + 1;
    Doubles from_middle{};
    for (std::size_t i = 0; i < rows.size; i += L::count) {
      fetch_while_placing(rows, i);
      Doubles at;
      L::load(at, rows.x + i);
      at = (at - even.anchor_) * rate + even.lead_;
      at = at > bottom ? at : bottom;
      at = at < top ? at : top;
      const Doubles step = (at + kRounder) - kRounder;
      at -= step;
      L::store(&out.offset[i], at);
      const Doubles piece = step * double{kPiecesPerStep} +
                            (at > -even.kink_ ? zeros + 1 : zeros) +
                            (at > even.kink_ ? zeros + 1 : zeros);
      L::store(&out.cell[i], __builtin_convertvector(piece, typename L::Ints));
      drop_signs<L>(at);
      from_middle = at > from_middle ? at : from_middle;
      at -= even.kink_;
      drop_signs<L>(at);
      from_kink = at < from_kink ? at : from_kink;
    }
    for (std::size_t lane = 0; lane < L::count; ++lane) {
      if (std::min(from_kink[lane], 0.5 - from_middle[lane]) < 2 * kCutError)
        sure = false;
    }
  });
  return sure;
}

std::size_t EvenCuts::cuts_below(std::size_t piece,
                                 const std::vector<double>& cuts) const {
  const std::size_t step = piece / kPiecesPerStep;
  const double side = static_cast<double>(piece % kPiecesPerStep) - 1;
  const double middle = static_cast<double>(step) + side * (kink_ + 0.5) / 2;
  return std::partition_point(
             cuts.begin(), cuts.end(),
             [&](double cut) { return position(cut) < middle; }) -
         cuts.begin();
}

Moments EvenCuts::recentred(std::size_t piece, const Moments& moments,
                            double centre, double scale) const {
  const std::size_t step = piece / kPiecesPerStep;
  if (step == 0 || step == last_step_) return {{moments.weight()}};
  const double unit = step_ * scale;
  return moments.moved(unit,
                       (static_cast<double>(step) - position(centre)) * unit);
}

}  // namespace sandpile
