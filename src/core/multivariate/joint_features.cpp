// The sums of features that joint_sums.h declares, which selectors use.

#include <algorithm>
#include <cmath>
#include <map>

#include "core/multivariate/joint_sums.h"
#include "core/multivariate/plane.h"
#include "core/multivariate/quilted_sums.h"
#include "core/multivariate/tree_targets.h"

namespace sandpile {
namespace {

// Sums around some of the targets. `scale` gives the log_scale at each.
template <class Scale>
Matrix features_by_tree(const Tree& tree, const Cloud& data,
                        const Targets& targets, const RowList& wanted,
                        Features features, const Engine& engine, Scale scale) {
  const std::size_t size = feature_count(features, data.columns());
  // So many products of features cost about as much as the Gaussian itself.
  constexpr std::size_t kProductsPerTerm = 64;
  std::vector<double> total(size * size);
  reduce_blocks(
      engine,
      Blocks{wanted.size(), target_blocks(0, data).size /
                                    (1 + size * size / kProductsPerTerm) +
                                1},
      [&] { return FeatureSums(tree, features, engine.simd); },
      [&](FeatureSums& sums, const Block& block) {
        std::vector<double> z(data.columns());
        for (std::size_t k = block.begin; k < block.end; ++k) {
          const std::size_t row = wanted[k];
          targets.cloud.read(row, z.data());
          sums.add(z.data(), reweighting(tree, targets, row),
                   targets.cloud.table.share(row), scale(row, z.data()));
        }
      },
      [&](FeatureSums& sums) { sums.drain_into(total); });
  return {total.data(), size, size};
}

Matrix pairs_by_tree(const Cloud& data, RowList rows, const Cloud& others,
                     const RowList& other_rows, Features features,
                     const Engine& engine) {
  return features_by_tree(
      Tree(data, std::move(rows), engine), data, {others}, other_rows, features,
      engine, [](std::size_t /*row*/, const double* /*z*/) { return 0.0; });
}

// Each feature in two columns, as a sum of terms u^a v^b.
using Powers = std::array<int, 2>;

std::vector<std::vector<Powers>> plane_features(Features features) {
  if (features == Features::linear) return {{{0, 0}}, {{1, 0}}, {{0, 1}}};
  if (features == Features::quadratic)
    return {{{0, 0}}, {{2, 0}}, {{1, 1}}, {{0, 2}}};
  return {{{0, 0}}, {{2, 0}, {0, 2}}, {{4, 0}, {2, 2}, {2, 2}, {0, 4}}};
}

Matrix pairs_by_plane(const Plane& plane, const Plane& other,
                      Features features) {
  const auto terms = plane_features(features);
  constexpr int kHighestPower = 8;  // That of |u|^4 times itself.
  std::map<int, std::vector<double>> moments;
  const auto moment = [&](int a, int b) {
    if (moments.count(a) == 0)
      moments[a] = plane.pair_moments(other, a, kHighestPower);
    return moments[a][b];
  };
  Matrix total(terms.size(), terms.size());
  for (std::size_t k = 0; k < total.size(); ++k) {
    for (const Powers& left : terms[k / terms.size()]) {
      for (const Powers& right : terms[k % terms.size()])
        total[k] += moment(left[0] + right[0], left[1] + right[1]);
    }
  }
  return total;
}

// Adds QuiltSums::moments to the lower triangle of linear FeatureSums.
void add_moments(double factor, const double* moments, Matrix& features) {
  for (std::size_t k = 1; k < features.rows(); ++k) {
    for (std::size_t j = 1; j <= k; ++j) features(k, j) += factor * *moments++;
  }
}

Likelihood likelihood_by_tree(const Tree& tree, const Cloud& data,
                              const Targets& targets, const RowList& wanted,
                              const Engine& engine) {
  const Kernel& gaussian = kernel_named("gaussian");
  std::vector<double> logs(targets.cloud.rows());
  Likelihood result{
      0, features_by_tree(tree, data, targets, wanted, Features::linear, engine,
                          [&](std::size_t row, const double* z) {
                            return logs[row] =
                                       log_sum(tree, gaussian, z,
                                               reweighting(tree, targets, row),
                                               kFineSumTolerance, engine.simd);
                          })};
  for (const std::size_t row : wanted)
    result.mean_log_sum += targets.cloud.table.share(row) * logs[row];
  return result;
}

}  // namespace

Matrix pair_features(const Cloud& data, const Cloud& same_rows,
                     Features features, const Engine& engine) {
  constexpr double kCostPerNode = 200;
  const auto layout = Plane::layout_if_quicker(data, data.rows(), kCostPerNode);
  // A quilt takes over where a plane would be absent or mostly empty.
  const bool quiltable =
      features == Features::linear && QuiltedSums::suits(data, {same_rows});
  if (quiltable && (!layout || layout->nodes() > data.rows()))
    return mean_features(data, {same_rows}, engine);
  if (!layout)
    return pairs_by_tree(data, all_rows(data.rows()), same_rows,
                         all_rows(data.rows()), features, engine);

  const Plane plane(data, *layout, engine);
  if (quiltable && !plane.strays().empty())
    return mean_features(data, {same_rows}, engine);
  const bool alike = data.table.shares == same_rows.table.shares;
  Matrix total =
      alike
          ? pairs_by_plane(plane, plane, features)
          : pairs_by_plane(plane, Plane(same_rows, *layout, engine), features);
  const RowList& strays = plane.strays();
  if (strays.empty()) return total;

  // Strays with every row, then the other rows with the strays.
  RowList rest = all_rows(data.rows());
  total =
      total + pairs_by_tree(data, strays, same_rows, rest, features, engine);
  std::vector<bool> is_stray(data.rows());
  for (const std::size_t row : strays) is_stray[row] = true;
  rest.erase(std::remove_if(rest.begin(), rest.end(),
                            [&](std::size_t row) { return is_stray[row]; }),
             rest.end());
  return total + pairs_by_tree(same_rows, strays, data, rest, features, engine);
}

Matrix mean_features(const Cloud& data, const Targets& targets,
                     const Engine& engine) {
  const auto by_tree = [&](const Tree& tree, const RowList& wanted) {
    return features_by_tree(
        tree, data, targets, wanted, Features::linear, engine,
        [](std::size_t /*row*/, const double* /*z*/) { return 0.0; });
  };
  if (!QuiltedSums::suits(data, targets))
    return by_tree(Tree(data, all_rows(data.rows()), engine), targets.rows());

  const QuiltedSums quilted(data, targets, true, engine);
  Matrix total(data.columns() + 1, data.columns() + 1);
  const RowList pending =
      quilted.settle([](std::size_t /*row*/) { return 0.0; },
                     [&](std::size_t row, double sum, const double* moments) {
                       const double share = targets.cloud.table.share(row);
                       total[0] += share * sum;
                       add_moments(share, moments, total);
                     });
  mirror_lower_triangle(total.data(), total.rows());
  return pending.empty() ? total : total + by_tree(quilted.tree(), pending);
}

Likelihood likelihood_at(const Cloud& data, const Targets& targets,
                         const Engine& engine) {
  if (!QuiltedSums::suits(data, targets))
    return likelihood_by_tree(Tree(data, all_rows(data.rows()), engine), data,
                              targets, targets.rows(), engine);

  const QuiltedSums quilted(data, targets, true, engine);
  Likelihood total{0, Matrix(data.columns() + 1, data.columns() + 1)};
  // A light row's error counts for little in the mean, up to a tenth of its
  // sum.
  const auto care = [&](std::size_t row) {
    const Table& table = targets.cloud.table;
    return std::clamp(table.share(row) * static_cast<double>(table.rows), 1e-3,
                      1.0);
  };
  const RowList pending = quilted.settle(
      care, [&](std::size_t row, double sum, const double* moments) {
        const double share = targets.cloud.table.share(row);
        total.mean_log_sum += share * std::log(sum);
        add_moments(share / sum, moments, total.features);
      });
  mirror_lower_triangle(total.features.data(), total.features.rows());
  if (pending.empty()) return total;
  const Likelihood rest =
      likelihood_by_tree(quilted.tree(), data, targets, pending, engine);
  return {total.mean_log_sum + rest.mean_log_sum,
          total.features + rest.features};
}

}  // namespace sandpile
