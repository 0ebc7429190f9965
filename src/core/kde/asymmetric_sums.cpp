#include "core/kde/asymmetric_sums.h"

#include <algorithm>
#include <cmath>

#include "core/base/legendre.h"
#include "core/cells/cells.h"
#include "core/kde/asymmetric_shape.h"
#include "core/sample/sort.h"

namespace sandpile {
namespace {

// In multiples of sqrt(b), an angle has a kernel sd of 1/2. Near a bound the
// kernel is smooth only in its logarithm, so cells are cut on this scale.
double stretch(double angle) {
  return angle > 37 ? angle : std::log(std::expm1(angle));
}
double unstretch(double v) { return v > 37 ? v : std::log1p(std::exp(v)); }
constexpr double kCellWidth = 0.25;

// With this many rows to a cell on average, the loose ones are not worth
// finding.
constexpr std::size_t kRowsPerFullCell = 8 * kMoments;

// The cells with more rows than nodes would replace them, and the other rows.
struct Crowding {
  std::vector<std::size_t> crowded_cells;
  std::vector<std::size_t> loose_rows;
};

Crowding crowding_of(const Cells& cells, const std::vector<double>& rows,
                     const Engine& engine) {
  Crowding crowding;
  const bool full = rows.size() >= kRowsPerFullCell * cells.size();
  std::vector<std::size_t> homes(full ? 0 : rows.size());
  std::vector<std::size_t> counts(cells.size());
  for_each_index(engine, homes.size(), [&](std::size_t i) {
    const auto second = cells.left.begin() + 1;
    homes[i] = std::upper_bound(second, cells.left.end(), rows[i]) - second;
    ++counts[homes[i]];
  });
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (full || counts[cell] > kMoments) crowding.crowded_cells.push_back(cell);
  }
  for (std::size_t i = 0; i < homes.size(); ++i) {
    if (counts[homes[i]] <= kMoments) crowding.loose_rows.push_back(i);
  }
  return crowding;
}

}  // namespace

Angles::Angles(const Sample& sample, Interval limits, const Engine& engine)
    : bounds(limits), two_sided(std::isfinite(limits.width())) {
  reduce_blocks(
      engine, sample.rows.blocks(),
      [] { return std::array<std::vector<WeightedRow>, 2>(); },
      [&](auto& part, const Block& block) {
        sample.rows.for_each_batch(block, [&](const Batch& batch) {
          for (std::size_t i = 0; i < batch.size; ++i) {
            const Place place = place_of(batch.x[i]);
            const bool second = place.from_end < place.from_start;
            const double root =
                std::sqrt(second ? place.from_end : place.from_start);
            part[second].push_back(
                {two_sided ? std::asin(root) : root, batch.weight(i)});
          }
        });
      },
      [&](auto& part) {
        for (std::size_t half = 0; half < 2; ++half) {
          for (const WeightedRow& row : part[half]) {
            (row.x > 0 ? inside : on_bound[half]) += row.w;
            if (!(row.x > 0)) continue;
            halves[half].values.push_back(row.x);
            halves[half].weights.push_back(row.w);
          }
          part[half].clear();
        }
      });
}

Place Angles::place_of(double x) const {
  if (two_sided)
    return {(x - bounds.lo) / length(), (bounds.hi - x) / length()};
  return {std::min(x - bounds.lo, bounds.hi - x), kInfinity};
}

AsymmetricSums::AsymmetricSums(const Angles& angles, Family family, double b,
                               const Engine& engine)
    : angles_(angles), family_(family), b_(b), engine_(engine) {
  std::optional<std::vector<Node>> few = cell_nodes();
  exact_ = !few;
  nodes_ = few ? std::move(*few) : point_nodes();
}

AsymmetricSums::Node AsymmetricSums::node_at(std::size_t half, double angle,
                                             double weight) const {
  const double root = angles_.two_sided ? std::sin(angle) : angle;
  const double near = root * root;
  const double log_near = 2 * std::log(root);
  if (!angles_.two_sided) return {near, 0, log_near, 0, weight};
  if (half == 0) return {near, 1 - near, log_near, std::log1p(-near), weight};
  return {1 - near, near, std::log1p(-near), log_near, weight};
}

std::vector<AsymmetricSums::Node> AsymmetricSums::point_nodes() const {
  std::vector<Node> nodes;
  for (std::size_t half = 0; half < 2; ++half) {
    const Tally distinct =
        tally(angles_.halves[half].as_rows(Weighting::frequency), engine_);
    for (std::size_t k = 0; k < distinct.size(); ++k) {
      const std::size_t i = half == 0 ? k : distinct.size() - 1 - k;
      nodes.push_back(node_at(half, distinct.values[i], distinct.weights[i]));
    }
  }
  return nodes;
}

// Nothing if no cell is crowded.
std::optional<std::vector<AsymmetricSums::Node>> AsymmetricSums::cell_nodes()
    const {
  const double unit = std::sqrt(b_);
  std::vector<Node> nodes;
  bool condensed = false;
  for (std::size_t half = 0; half < 2; ++half) {
    const Tally& rows = angles_.halves[half];
    if (rows.size() == 0) continue;
    std::vector<double> stretched(rows.size());
    for_each_block(engine_, Blocks{rows.size(), 1 << 15},
                   [&](const Block& block) {
                     for (std::size_t i = block.begin; i < block.end; ++i)
                       stretched[i] = stretch(rows.values[i] / unit);
                   });
    Rows view = rows.as_rows(Weighting::frequency);
    view.values = Column(stretched.data(), stretched.size());
    const auto cells = fill_cells(scan(view, engine_), kCellWidth, engine_);
    if (!cells || cells->size() == 0) return std::nullopt;
    const Crowding crowding = crowding_of(*cells, stretched, engine_);
    for (const std::size_t i : crowding.loose_rows)
      nodes.push_back(node_at(half, rows.values[i], rows.weights[i]));
    for (const std::size_t cell : crowding.crowded_cells) {
      condensed = true;
      for (std::size_t i = 0; i < kMoments; ++i) {
        double weight = 0;
        for (std::size_t k = 0; k < kMoments; ++k)
          weight += kLagrangeBasis[k][i] * cells->moments[cell][k];
        const double v =
            cells->left[cell] + (0.5 + kLegendreNodes[i]) * kCellWidth;
        nodes.push_back(node_at(half, unstretch(v) * unit, weight));
      }
    }
  }
  if (!condensed) return std::nullopt;
  // Close to the far end, only `rest` tells nodes apart.
  std::sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) {
    return a.x != b.x ? a.x < b.x : a.rest > b.rest;
  });
  return nodes;
}

template <class Function>
void AsymmetricSums::for_each_shape(const std::vector<Place>& places,
                                    bool careful, Function sum_is_remote) {
  // How far the kernel's logarithm falls before its terms are negligible.
  const double depth = careful ? 60 : 30;
  std::vector<char> pending(places.size(), 1);
  const auto sum_pending = [&](const std::vector<Node>& nodes) {
    for_each_block(
        engine_, Blocks{places.size(), 128}, [&](const Block& block) {
          for (std::size_t i = block.begin; i < block.end; ++i) {
            if (pending[i] == 0) continue;
            pending[i] = static_cast<char>(
                sum_is_remote(i, Shape(places[i], b_, family_), nodes, depth));
          }
        });
  };
  sum_pending(nodes_);
  if (careful && !exact_ && std::count(pending.begin(), pending.end(), 1) > 0) {
    if (points_.empty()) points_ = point_nodes();
    sum_pending(points_);
  }
}

std::vector<double> AsymmetricSums::logs_at(const std::vector<Place>& places,
                                            bool careful) {
  const double log_total = std::log(angles_.total());
  std::vector<double> logs(places.size());
  for_each_shape(
      places, careful,
      [&](std::size_t i, const Shape& shape, const std::vector<Node>& nodes,
          double depth) {
        Shape::Sum sum = shape.sum_over(nodes, depth, engine_.simd);
        // A point on a bound is at the peak of that bound's own kernel, and
        // gets nothing from any other.
        const double on_bound =
            (places[i].from_start == 0 ? angles_.on_bound[0] : 0) +
            (places[i].from_end == 0 ? angles_.on_bound[1] : 0);
        if (on_bound > 0)
          sum = {{std::log(std::exp(sum.log.value) + on_bound)}, false};
        logs[i] = sum.log.value + shape.log_peak() - log_total;
        return sum.remote;
      });
  return logs;
}

std::vector<Jet> AsymmetricSums::log_jets_at(const std::vector<Place>& places,
                                             bool careful) {
  const double log_total = std::log(angles_.total());
  std::vector<Jet> jets(places.size());
  for_each_shape(places, careful,
                 [&](std::size_t i, const Shape& shape,
                     const std::vector<Node>& nodes, double depth) {
                   const Shape::Sum sum =
                       shape.sum_with_derivatives(nodes, depth, engine_.simd);
                   jets[i] = sum.log + Jet{shape.log_peak() - log_total};
                   return sum.remote;
                 });
  return jets;
}

std::vector<double> AsymmetricSums::left_out_logs(
    Span<const double> values, Span<const double> own) const {
  const std::vector<Node> points = exact_ ? nodes_ : point_nodes();
  const double total = angles_.total();
  const double log_scale = std::log(total) + std::log(angles_.length());
  std::vector<double> logs(values.size());
  for_each_block(engine_, Blocks{values.size(), 16}, [&](const Block& block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      const Place place = angles_.place_of(values[i]);
      const Shape shape(place, b_, family_);
      const double weight = own[i] * total;
      double log_sum = 0;
      if (place.from_start > 0 && place.from_end > 0) {
        log_sum = shape.log_sum_without(points, place.from_start, weight);
      } else {
        const double tied = angles_.on_bound[place.from_start > 0 ? 1 : 0];
        const double rest = Shape::weight_less(tied, weight);
        log_sum = shape.log_sum_without(points, place.from_start, 0);
        if (rest > 0) log_sum = std::log(std::exp(log_sum) + rest);
      }
      logs[i] = log_sum + shape.log_peak() - log_scale;
    }
  });
  return logs;
}

std::vector<double> AsymmetricSums::panel_edges() const {
  // Steps of two kernel sds, out to fourteen from any node.
  constexpr double kStepsReached = 7;
  const double step = std::sqrt(b_);
  const bool two_sided = angles_.two_sided;
  std::vector<double> edges = {0};
  if (two_sided) edges.push_back(1);
  if (family_ == Family::beta_modified && b_ < 0.5)
    edges.insert(edges.end(), {2 * b_, 1 - 2 * b_});
  double next = 0;
  for (const Node& node : nodes_) {
    const double root = std::sqrt(node.x);
    const double centre =
        std::round((two_sided ? std::asin(root) : root) / step);
    for (next = std::max(next, centre - kStepsReached);
         next <= centre + kStepsReached; ++next) {
      edges.push_back(square(
          two_sided ? std::sin(std::min(next * step, kPi / 2)) : next * step));
    }
  }
  sort_unique(edges);
  return edges;
}

double AsymmetricSums::risk(double n) {
  const std::vector<double> edges = panel_edges();
  std::vector<Place> places;
  std::vector<double> widths;
  for (std::size_t p = 1; p < edges.size(); ++p) {
    for (std::size_t i = 0; i < kMoments; ++i) {
      const double t =
          edges[p - 1] + (0.5 + kLegendreNodes[i]) * (edges[p] - edges[p - 1]);
      places.push_back({t, angles_.two_sided ? 1 - t : kInfinity});
      widths.push_back(kLegendreWeights[i] * (edges[p] - edges[p - 1]));
    }
  }
  for (const Node& node : nodes_)
    places.push_back({node.x, angles_.two_sided ? node.rest : kInfinity});
  const std::vector<double> logs = logs_at(places, false);

  double area = 0;
  double roughness = 0;
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const double value = std::exp(logs[i]);
    area += widths[i] * value;
    roughness += widths[i] * value * value;
  }
  double left_out = 0;
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    const Shape own(places[widths.size() + j], b_, family_);
    const double self = std::exp(own.log_peak() + own.drop(nodes_[j]));
    left_out += nodes_[j].weight / angles_.inside *
                (n * std::exp(logs[widths.size() + j]) - self) / (n - 1);
  }
  return roughness / square(area) - 2 * left_out / area;
}

}  // namespace sandpile
