#include "core/multivariate/joint_sums.h"

#include <algorithm>
#include <cmath>

#include "core/multivariate/plane.h"
#include "core/multivariate/quilted_sums.h"
#include "core/multivariate/swept_sums.h"
#include "core/multivariate/tree_targets.h"

namespace sandpile {
namespace {

void sum_by_tree(const Tree& tree, const Cloud& data, const Kernel& kernel,
                 const Targets& targets, const RowList& wanted,
                 const Engine& engine, std::vector<double>& logs) {
  Blocks blocks = target_blocks(wanted.size(), data);
  // A tree of a few strays costs next to nothing at each target.
  constexpr std::size_t kRowsPerStray = 64;
  if (tree.size() < data.rows() / kRowsPerStray)
    blocks.size = kMostTargetsInBlock;
  for_each_block(
      engine, blocks, [&] { return std::vector<double>(data.columns()); },
      [&](std::vector<double>& z, const Block& block) {
        for (std::size_t k = block.begin; k < block.end; ++k) {
          const std::size_t row = wanted[k];
          targets.cloud.read(row, z.data());
          logs[row] =
              log_sum(tree, kernel, z.data(), reweighting(tree, targets, row),
                      kSumTolerance, engine.simd);
        }
      });
}

// A plane fills faster than a quilt, but is slower at each target, unless it
// can sum a grid's lines at once.
bool favours_plane(const Cloud& data, const Cloud& points) {
  constexpr std::size_t kRowsPerTarget = 32;
  return points.rows() <= data.rows() / kRowsPerTarget ||
         (points.rows() > 1 &&
          points.table.values[0] == points.table.values[1]);
}

std::vector<double> log_sums_by_plane(const Cloud& data, Plane::Layout layout,
                                      const Kernel& kernel, const Cloud& points,
                                      const Engine& engine) {
  const Plane plane(data, layout, engine);
  const std::vector<double> sums = plane.sums_at(points);
  std::vector<double> logs(sums.size(), -kInfinity);
  if (!plane.strays().empty())
    sum_by_tree(Tree(data, plane.strays(), engine), data, kernel, {points},
                plane.near_strays(points), engine, logs);
  for (std::size_t i = 0; i < sums.size(); ++i)
    logs[i] = std::log(std::max(sums[i] + std::exp(logs[i]), 0.0));
  return logs;
}

std::vector<double> log_sums_by_sweep(const Cloud& data, const Kernel& kernel,
                                      const Targets& targets, bool tails,
                                      const Engine& engine) {
  const RowList wanted = targets.rows();
  const std::vector<SweptSum> sums =
      swept_sums(data, kernel, targets.cloud, wanted, engine);
  std::vector<double> logs(sums.size(), -kInfinity);
  RowList pending;
  for (const std::size_t row : wanted) {
    double sum = sums[row].sum;
    if (targets.remaining != nullptr)
      sum -= data.table.share(row) - targets.remaining[row];
    logs[row] = std::log(std::max(sum, 0.0));
    if (tails && sums[row].casts_doubt_on(sum)) pending.push_back(row);
  }
  if (!pending.empty())
    sum_by_tree(Tree(data, all_rows(data.rows()), engine), data, kernel,
                targets, pending, engine, logs);
  return logs;
}

}  // namespace

std::vector<double> log_sums(const Cloud& data, const Kernel& kernel,
                             const Targets& targets, bool tails,
                             const Engine& engine) {
  if (can_sweep(data, kernel))
    return log_sums_by_sweep(data, kernel, targets, tails, engine);
  if (kernel.is_gaussian() && !tails && targets.remaining == nullptr &&
      favours_plane(data, targets.cloud)) {
    constexpr double kCostPerNode = 20;
    if (const auto layout =
            Plane::layout_if_quicker(data, targets.cloud.rows(), kCostPerNode))
      return log_sums_by_plane(data, *layout, kernel, targets.cloud, engine);
  }
  std::vector<double> logs(targets.cloud.rows(), -kInfinity);
  if (logs.empty()) return logs;
  if (!kernel.is_gaussian() || !QuiltedSums::suits(data, targets)) {
    sum_by_tree(Tree(data, all_rows(data.rows()), engine), data, kernel,
                targets, targets.rows(), engine, logs);
    return logs;
  }
  const QuiltedSums quilted(data, targets, false, engine);
  const RowList pending = quilted.settle(
      [&](std::size_t /*row*/) { return tails ? 1.0 : 0.0; },
      [&](std::size_t row, double sum, const double* /*moments*/) {
        logs[row] = std::log(sum);
      });
  if (!pending.empty())
    sum_by_tree(quilted.tree(), data, kernel, targets, pending, engine, logs);
  return logs;
}

}  // namespace sandpile
