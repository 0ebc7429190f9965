#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/multivariate/tiling.h"

namespace sandpile {

// Sums of Gaussians in two or three columns, in time linear in the rows.
//
// exp(-u^2 / 2) is the convolution of exp(-t^2) with itself. So each row is
// spread by that narrower bell over a tile's worth of nodes, and each target
// collects the nodes around it by the same bell. Nodes exist only where many
// rows meet many targets, so clusters and long tails cost no empty space.
//
// There are two errors. Summing over nodes in place of integrating is wrong by
// 9e-8 of each term, for each column. Cutting the bells off loses at most
// kQuiltLoss of the share of the rows nearby.
constexpr double kQuiltLoss = 7e-9;

// Each list is in the order of the targets' tiling.
struct QuiltSums {
  // Of share * exp(-|u|^2 / 2). NaN where too few rows are near to repay nodes,
  // but too many to take one by one.
  std::vector<double> sums;
  // For each tile, the share of the rows that can reach it.
  std::vector<double> nearby;
  // Those terms times u_j u_k, for each k and each j up to k.
  std::vector<double> moments;
};

// Adds one row's terms at one of the targets, exactly, unless they are under
// exp(least) of its share.
inline void add_term(const double* point, double share, const Tiling& targets,
                     std::size_t place, double least, QuiltSums& found) {
  const std::size_t d = targets.columns();
  std::array<double, kMostTiledColumns> u{};
  double exponent = 0;
  for (std::size_t j = 0; j < d; ++j) {
    u[j] = targets.point(place)[j] - point[j];
    exponent -= square(u[j]) / 2;
  }
  if (exponent < least) return;
  const double term = share * std::exp(exponent);
  found.sums[place] += term;
  if (found.moments.empty()) return;
  double* moment = &found.moments[place * d * (d + 1) / 2];
  for (std::size_t k = 0; k < d; ++k) {
    for (std::size_t j = 0; j <= k; ++j) *moment++ += term * u[j] * u[k];
  }
}

QuiltSums quilt_sums(const Tiling& data, const Tiling& targets,
                     bool with_moments, const Engine& engine);

}  // namespace sandpile
