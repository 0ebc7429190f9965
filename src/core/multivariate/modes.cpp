#include "core/multivariate/modes.h"

#include <algorithm>
#include <utility>

#include "core/multivariate/ascent.h"

namespace sandpile {
namespace {

bool tops_its_neighbours(const Matrix& z, std::size_t i, std::size_t j) {
  for (std::size_t b = j > 0 ? j - 1 : 0; b <= j + 1 && b < z.columns(); ++b) {
    for (std::size_t a = i > 0 ? i - 1 : 0; a <= i + 1 && a < z.rows(); ++a) {
      if (z(a, b) > z(i, j)) return false;
    }
  }
  return true;
}

// The grid's peaks, and a few rows in case the grid shows none.
OwnedTable starts_from(const Surface& surface, const Table& table) {
  // A surface is exact to 1e-6 of its top, so lower peaks may be its error.
  constexpr double kLeastPeak = 1e-5;
  constexpr std::size_t kSpareRows = 20;

  const Matrix& z = surface.z;
  double top = 0;
  for (const double height : z.values()) top = std::max(top, height);
  std::vector<double> xs;
  std::vector<double> ys;
  for (std::size_t j = 0; j < z.columns(); ++j) {
    for (std::size_t i = 0; i < z.rows(); ++i) {
      if (!(z(i, j) > kLeastPeak * top && tops_its_neighbours(z, i, j)))
        continue;
      xs.push_back(surface.x[i]);
      ys.push_back(surface.y[j]);
    }
  }
  for (const std::size_t row : spread_rows(table.rows, kSpareRows)) {
    xs.push_back(table.column(0)[row]);
    ys.push_back(table.column(1)[row]);
  }
  xs.insert(xs.end(), ys.begin(), ys.end());
  return {std::move(xs), 2};
}

OwnedTable climbing_starts(const JointSample& sample,
                           const std::optional<Surface>& surface,
                           const Engine& engine) {
  // A climb costs tens of sums over the data, so only so many rows get one.
  constexpr std::size_t kAllClimb = 1000;
  constexpr std::size_t kSomeClimb = 500;
  if (sample.rows() <= kAllClimb) return distinct_rows(sample.table);
  if (surface) return starts_from(*surface, sample.table);
  return distinct_rows(thinned(sample, kSomeClimb, engine).table);
}

}  // namespace

Matrix joint_kde_modes(const JointSample& sample, const Kernel& kernel,
                       const Matrix& bandwidth, const std::vector<Walls>& walls,
                       const std::optional<Surface>& surface,
                       const Engine& engine) {
  // In bandwidths. Climbs to one smooth mode end together; a kernel with kinks
  // leaves small ripples on each hill, which count as one.
  constexpr double kSameSmoothMode = 0.05;
  constexpr double kSameRippledMode = 0.25;

  const Whitening scale =
      whitening(1 / kernel.variance * bandwidth, sample.centre);
  const OwnedTable rows = climbing_starts(sample, surface, engine);
  const Mirrors mirrors(walls, kernel, scale);
  if (kernel.is_gaussian())
    return distinct_modes(
        ascend_gaussian(sample.table, scale, mirrors, rows.view(), engine),
        kSameSmoothMode, scale);
  return distinct_modes(ascend_along_axes(sample.table, scale, mirrors, kernel,
                                          rows.view(), engine),
                        kSameRippledMode, scale);
}

Matrix distinct_modes(const std::vector<Matrix>& tops, double radius,
                      const Whitening& scale) {
  std::vector<Matrix> kept;
  for (const Matrix& top : tops) {
    const auto is_near = [&](const Matrix& other) {
      double distance = 0;
      for (std::size_t j = 0; j < top.size(); ++j)
        distance += square(top[j] - other[j]);
      return distance <= square(radius);
    };
    if (std::none_of(kept.begin(), kept.end(), is_near)) kept.push_back(top);
  }
  for (Matrix& mode : kept) mode = scale.unwhiten(mode);
  return side_by_side(kept);
}

}  // namespace sandpile
