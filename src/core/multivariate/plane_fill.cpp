#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/multivariate/plane.h"
#include "core/multivariate/spline_window.h"

namespace sandpile {
namespace {

// Along each axis, which keeps a lattice to about 10 MB.
constexpr std::size_t kMostNodes = 1024;

constexpr std::array<Taps, kTaps> kWeights = window_polynomials();

// Rows are placed on the lattice so many at a time, several to an instruction.
constexpr std::size_t kGroup = 64;
template <class T>
struct alignas(64) GroupArray : std::array<T, kGroup> {};

// Where a group of rows lies along one axis.
struct Placement {
  GroupArray<std::int32_t> first_node;
  GroupArray<double> offset;  // From the middle of its nodes.
  GroupArray<double> excess;  // Not 0 if some of them would be off the lattice.

  template <class L>
  SANDPILE_VECTOR_FUNCTION void find(const Cloud& cloud, std::size_t axis,
                                     Plane::Axis nodes, const double* xs,
                                     const double* ys) {
    const std::array<double, 2> centre{cloud.centre[0], cloud.centre[1]};
    const double per_x = cloud.map[axis] * kNodesPerUnit;
    const double per_y = cloud.map[2 + axis] * kNodesPerUnit;
    const double origin = nodes.first * kNodesPerUnit + (kTaps / 2.0 - 1);
    for (std::size_t i = 0; i < kGroup; i += L::count) {
      typename L::Doubles x;
      typename L::Doubles y;
      L::load(x, xs + i);
      L::load(y, ys + i);
      const auto wanted =
          (x - centre[0]) * per_x + (y - centre[1]) * per_y - origin;
      auto place = wanted;
      L::clamp(place, static_cast<double>(nodes.nodes - kTaps));
      L::store(&excess[i], wanted - place);
      const auto whole = __builtin_convertvector(place, typename L::Ints);
      L::store(&first_node[i], whole);
      L::subtract(place, whole);
      L::store(&offset[i], place - 0.5);
    }
  }
};

// For each tap, the rows' shares times their weights. Taps that mirror each
// other differ only in the sign of their odd powers.
using GroupWeights = std::array<GroupArray<double>, kTaps>;

template <class L>
SANDPILE_VECTOR_FUNCTION void weigh_taps(const Placement& placed,
                                         const double* shares,
                                         GroupWeights& weights) {
  for (std::size_t i = 0; i < kGroup; i += L::count) {
    typename L::Doubles t;
    typename L::Doubles share;
    L::load(t, &placed.offset[i]);
    L::load(share, shares + i);
    const auto t2 = t * t;
#pragma GCC unroll 3
    for (std::size_t k = 0; k < kTaps / 2; ++k) {
      const auto even =
          kWeights[0][k] + t2 * (kWeights[2][k] + t2 * kWeights[4][k]);
      const auto odd =
          kWeights[1][k] + t2 * (kWeights[3][k] + t2 * kWeights[5][k]);
      L::store(&weights[k][i], (even + t * odd) * share);
      L::store(&weights[kTaps - 1 - k][i], (even - t * odd) * share);
    }
  }
}

// Adds a row of a group to its lines, at the taps along them from `First` on.
// A vector wider than the taps left would straddle more cache lines.
template <std::size_t MostLanes, std::size_t First = 0>
SANDPILE_VECTOR_FUNCTION void add_taps(const GroupWeights& across,
                                       std::size_t row, double along,
                                       double* corner, std::size_t stride) {
  using L = Lanes<std::min<std::size_t>(MostLanes, First == 0 ? 4 : 2)>;
  typename L::Doubles weights;
  L::load(weights, &kWeights[kTaps - 1][First]);
#pragma GCC unroll 5
  for (std::size_t power = kTaps - 1; power > 0; --power) {
    typename L::Doubles coefficients;
    L::load(coefficients, &kWeights[power - 1][First]);
    weights = weights * along + coefficients;
  }
#pragma GCC unroll 6
  for (std::size_t k = 0; k < kTaps; ++k)
    L::add_to(corner + k * stride + First, weights * across[k][row]);
  if constexpr (First + L::count < kTaps)
    add_taps<MostLanes, First + L::count>(across, row, along, corner, stride);
}

// Moves rows onto a lattice of its own.
class Spreader {
 public:
  Spreader(const Cloud& cloud, Plane::Layout layout, Simd simd)
      : cloud_(cloud),
        layout_(layout),
        nodes_(layout.across.nodes * layout.stride()),
        simd_(simd) {
    equal_shares_.fill(cloud.table.share(0));
  }

  void add(std::size_t begin, std::size_t end) {
    dispatch(simd_, [&](auto lanes) SANDPILE_VECTOR_CODE {
      for (std::size_t first = begin; first < end; first += kGroup)
        add_group<decltype(lanes)>(first, std::min(kGroup, end - first));
    });
  }

  std::vector<double>& nodes() { return nodes_; }
  const RowList& strays() const { return strays_; }

 private:
  // The values themselves, or a copy if there are too few to fill a group.
  static const double* padded(const double* values, std::size_t count,
                              GroupArray<double>& copy) {
    if (count == kGroup) return values;
    std::fill(std::copy_n(values, count, copy.begin()), copy.end(), 0);
    return copy.data();
  }

  template <class L>
  SANDPILE_VECTOR_FUNCTION void add_group(std::size_t first,
                                          std::size_t count) {
    const Table& table = cloud_.table;
    std::array<GroupArray<double>, 3> copies;
    const double* xs = padded(table.column(0) + first, count, copies[0]);
    const double* ys = padded(table.column(1) + first, count, copies[1]);
    const double* shares = table.shares != nullptr
                               ? padded(table.shares + first, count, copies[2])
                               : equal_shares_.data();
    Placement across;
    Placement along;
    GroupWeights weights;
    across.find<L>(cloud_, 0, layout_.across, xs, ys);
    along.find<L>(cloud_, 1, layout_.along, xs, ys);
    weigh_taps<L>(across, shares, weights);

    double* origin = &nodes_[kMargin];
    const std::size_t stride = layout_.stride();
    std::array<std::size_t, kGroup> strays;
    std::size_t stray_count = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (std::abs(across.excess[i]) + std::abs(along.excess[i]) <= 0) {
        add_taps<L::count>(
            weights, i, along.offset[i],
            origin + across.first_node[i] * stride + along.first_node[i],
            stride);
      } else {
        strays[stray_count++] = first + i;
      }
    }
    for (std::size_t k = 0; k < stray_count; ++k) strays_.push_back(strays[k]);
  }

  GroupArray<double> equal_shares_;
  const Cloud& cloud_;
  Plane::Layout layout_;
  std::vector<double> nodes_;
  RowList strays_;
  Simd simd_;
};

// Some rows that stand for a cloud. A row outside their range is summed as a
// stray, so only speed suffers.
class Probe {
 public:
  explicit Probe(const Cloud& cloud) : step_(cloud.rows() / kRowsSeen + 1) {
    for (std::size_t row = 0; row < cloud.rows(); row += step_) {
      std::array<double, 2>& z = points_.emplace_back();
      cloud.read(row, z.data());
      for (std::size_t j = 0; j < 2; ++j) seen_[j].widen({z[j], z[j]});
    }
  }

  Plane::Layout layout(std::size_t most_nodes) const {
    const double widest = static_cast<double>(most_nodes) / kNodesPerUnit;
    return {axis(seen_[0], widest), axis(seen_[1], widest)};
  }

  // About how many of the cloud's rows lie beyond all those that were seen.
  double unseen() const { return 4 * static_cast<double>(step_ - 1); }

  // About how many of the cloud's rows a layout leaves out.
  double strays(const Plane::Layout& layout) const {
    const auto holds = [](Plane::Axis nodes, double z) {
      const double place = (z - nodes.first) * kNodesPerUnit - kTaps / 2.0;
      return place >= 0 && place < static_cast<double>(nodes.nodes - kTaps);
    };
    std::size_t count = 0;
    for (const auto& [x, y] : points_)
      count += holds(layout.across, x) && holds(layout.along, y) ? 0 : step_;
    return static_cast<double>(count);
  }

 private:
  static constexpr std::size_t kRowsSeen = 2048;

  Plane::Axis axis(Interval range, double widest) const {
    // Rows that were not probed reach further, but seldom by a quarter.
    // The ends also need a window's width.
    const double room = kTaps / kNodesPerUnit +
                        (step_ > 1 ? std::min(range.width(), widest) / 4 : 0);
    range = {range.lo - room, range.hi + room};
    const double first =
        std::max(range.lo, std::min(-widest / 2, range.hi - widest));
    const double runs =
        std::ceil(std::min(range.hi - first, widest) * kNodesPerUnit / kRun);
    return {first, static_cast<std::size_t>(runs) * kRun};
  }

  std::size_t step_;
  std::vector<std::array<double, 2>> points_;
  std::array<Interval, 2> seen_{};
};

}  // namespace

std::optional<Plane::Layout> Plane::layout_if_quicker(const Cloud& cloud,
                                                      std::size_t targets,
                                                      double cost_per_node) {
  constexpr double kCostPerRow = 32;
  // Visits need a tree, whose building costs this much for each row.
  constexpr double kCostOfTree = 128;
  // With fewer rows, visiting every pair is too quick to be worth weighing.
  constexpr std::size_t kLeastRows = 500;
  // A lattice this small costs too little to be worth trimming.
  constexpr std::size_t kLeastTrimmed = 128;
  if (cloud.columns() != 2 || cloud.rows() < kLeastRows) return std::nullopt;
  const Probe probe(cloud);
  const double cost_of_visits = static_cast<double>(targets) + kCostOfTree;
  const double always_stray = probe.strays(probe.layout(kMostNodes));
  double least_cost =
      static_cast<double>(cloud.rows()) * (cost_of_visits - kCostPerRow);
  std::optional<Layout> best;
  // A long tail is cheaper as a few strays than as a lattice that is all but
  // empty.
  for (std::size_t most = kMostNodes; most >= kLeastTrimmed; most /= 2) {
    const Layout layout = probe.layout(most);
    const double cut_off =
        most == kMostNodes
            ? 0
            : probe.strays(layout) - always_stray + probe.unseen();
    const double cost = cost_per_node * static_cast<double>(layout.nodes()) +
                        cut_off * cost_of_visits;
    if (!(cost < least_cost)) continue;
    least_cost = cost;
    best = layout;
  }
  return best;
}

Plane::Plane(const Cloud& cloud, Layout layout, const Engine& engine)
    : layout_(layout), engine_(engine) {
  // Each half of a long table has a lattice to itself. More would cost more to
  // add up than their threads could save.
  constexpr std::size_t kLongTable = 50000;
  const std::size_t halves = cloud.rows() > kLongTable ? 2 : 1;
  const std::size_t half = (cloud.rows() + halves - 1) / halves;
  std::array<std::optional<Spreader>, 2> parts;
  constexpr std::size_t kSlice = 1 << 20;  // Between checks for an interrupt.
  for (std::size_t done = 0; done < half; done += kSlice) {
    for_each_block(engine, Blocks{cloud.rows(), half}, [&](const Block& block) {
      std::optional<Spreader>& part = parts[block.index];
      if (!part) part.emplace(cloud, layout, engine.simd);
      part->add(block.begin + done,
                std::min(block.end, block.begin + done + kSlice));
    });
  }
  weights_ = std::move(parts[0]->nodes());
  strays_ = parts[0]->strays();
  if (!parts[1]) return;
  drain_sums(parts[1]->nodes(), weights_);
  strays_.insert(strays_.end(), parts[1]->strays().begin(),
                 parts[1]->strays().end());
}

}  // namespace sandpile
