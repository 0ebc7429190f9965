#include "core/spline/model.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

// Sharing blocks evenly adds rounding's variance to the data's. Sharing them as
// a pliant fit suggests takes it out again, and twice is enough.
constexpr int kResharings = 2;

// The rows by which each cell is taken to be occupied, for that sharing.
constexpr double kLeastMean = 1e-6;

// Across a void the spline may plunge so deep that it comes back as a needle.
// This many rows, spread over all the cells, hold it up.
constexpr double kPhantomRows = 0.1;

// Dispersion is judged from pairs of cells that expect this many rows, if they
// leave this many degrees of freedom.
constexpr double kLeastJudgedMean = 0.5;
constexpr double kFewestFreedoms = 5;
// A few wild cells are features: none counts for more than this many times the
// residual at this quantile.
constexpr double kResidualCap = 4;
constexpr double kResidualQuantile = 0.8;
constexpr double kClearStandardErrors = 3;

std::vector<double> even_counts(const Continuum& data, const Mesh& mesh) {
  const std::vector<double> edges = cell_edges(mesh);
  return data.counts(edges, std::vector<double>(edges.size() - 1, 1));
}

std::vector<double> reshared_counts(const Continuum& data, const Mesh& mesh,
                                    std::vector<double> means, double unit) {
  for (std::size_t i = 0; i < means.size(); ++i)
    means[i] =
        (means[i] + kLeastMean) * (unit / mesh.width(i / kCellsPerInterval));
  return data.counts(cell_edges(mesh), means);
}

}  // namespace

Model::Model(const Continuum& data, Ends<bool> hard, Bounds bounds)
    : mesh(make_mesh(data, hard, bounds)),
      unit(data.range().width()),
      counts(even_counts(data, mesh)),
      stiffness(mesh, counts),
      fit(mesh, unit, counts) {
  fit.fit(stiffness.pliant());
  for (int pass = 0; data.has_blocks() && pass < kResharings; ++pass) {
    counts = reshared_counts(data, mesh, fit.means(), unit);
    fit.set_counts(counts);
    fit.fit(stiffness.pliant());
  }
}

double Model::dispersion() const {
  const std::vector<double>& means = fit.means();
  std::vector<double> squares;
  for (std::size_t i = 0; i < counts.size(); i += 2) {
    const double mean = means[i] + means[i + 1];
    if (mean > kLeastJudgedMean)
      squares.push_back(square(counts[i] + counts[i + 1] - mean) / mean);
  }
  const auto judged = static_cast<double>(squares.size());
  const double freedom = judged - fit.edf();
  if (freedom < kFewestFreedoms) return 1;
  const auto typical =
      squares.begin() + std::lround(kResidualQuantile * (judged - 1));
  std::nth_element(squares.begin(), typical, squares.end());
  double sum = 0;
  for (const double one : squares)
    sum += std::min(one, kResidualCap * *typical);
  const double ratio = sum / freedom;
  return ratio > 1 + kClearStandardErrors * std::sqrt(2 / freedom) ? ratio : 1;
}

void Model::choose_stiffness(double dispersion) {
  if (dispersion != 1) {
    for (double& count : counts) count /= dispersion;
    stiffness = Stiffness(mesh, counts);
    fit = PoissonFit(mesh, unit, counts);
  }
  score = stiffness.choose(fit);
  if (!fit.has_needle()) return;
  for (double& count : counts)
    count += kPhantomRows / static_cast<double>(counts.size());
  fit = PoissonFit(mesh, unit, counts);
  score = stiffness.choose(fit);
}

}  // namespace sandpile
