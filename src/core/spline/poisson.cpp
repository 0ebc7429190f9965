#include "core/spline/poisson.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace sandpile {
namespace {

constexpr std::array<double, kCellsPerInterval> kCellCentres = {0.125, 0.375,
                                                                0.625, 0.875};

// The third derivative of t^3.
constexpr double kThirdDerivative = 6;

// Added to each cell's weight, so that a stretch where the density underflows
// still has a curvature.
constexpr double kLeastWeight = 1e-9;

// Newton's method stops when it expects to gain half this in log likelihood.
constexpr double kCloseEnough = 1e-4;
constexpr int kMostNewtonSteps = 100;
constexpr double kShortestStep = 1e-8;

using CellValues = std::array<double, kCellsPerInterval>;

// The link of a least-squares problem with these weights and weighted targets.
inline void set_link(Link& link, const CellValues& weights,
                     const CellValues& pulls) {
  std::array<double, 2 * kCubicTerms - 1> moments{};
  link.score = {};
#pragma GCC unroll 4
  for (std::size_t cell = 0; cell < kCellsPerInterval; ++cell) {
    double power = 1;
#pragma GCC unroll 7
    for (std::size_t k = 0; k < moments.size(); ++k) {
      moments[k] += weights[cell] * power;
      if (k < kCubicTerms) link.score[k] += pulls[cell] * power;
      power *= kCellCentres[cell];
    }
  }
#pragma GCC unroll 4
  for (std::size_t a = 0; a < kCubicTerms; ++a)
    std::copy_n(&moments[a], kCubicTerms, link.information[a].begin());
}

}  // namespace

std::vector<double> cell_edges(const Mesh& mesh) {
  std::vector<double> edges;
  edges.reserve(kCellsPerInterval * mesh.intervals() + 1);
  for (std::size_t j = 0; j < mesh.intervals(); ++j) {
    const double width = mesh.width(j) / kCellsPerInterval;
    for (std::size_t cell = 0; cell < kCellsPerInterval; ++cell)
      edges.push_back(mesh.knots[j] + static_cast<double>(cell) * width);
  }
  edges.push_back(mesh.knots.back());
  return edges;
}

PoissonFit::PoissonFit(const Mesh& mesh, double unit,
                       std::vector<double> counts)
    : counts_(std::move(counts)),
      links_(mesh.intervals()),
      means_(counts_.size()) {
  for (std::size_t j = 0; j < links_.size(); ++j) {
    log_widths_.push_back(std::log(mesh.width(j) / unit / kCellsPerInterval));
    links_[j].growth =
        j + 1 < links_.size() ? mesh.width(j + 1) / mesh.width(j) : 1;
  }
}

void PoissonFit::restart_as_polynomial(std::size_t terms) {
  terms_ = terms;
  chain_ = Chain(terms);
  double width = 0;
  for (const double log_width : log_widths_)
    width += kCellsPerInterval * std::exp(log_width);
  const double total = std::accumulate(counts_.begin(), counts_.end(), 0.0);
  spline_.assign(links_.size(), {std::log(total / width), 0, 0, 0});
  evaluate();
}

// By least squares on the logarithms of the intervals' counts.
void PoissonFit::start_near_counts() {
  for (std::size_t j = 0; j < links_.size(); ++j) {
    const double* counts = &counts_[kCellsPerInterval * j];
    const double mean =
        std::accumulate(counts, counts + kCellsPerInterval, 0.5) /
        kCellsPerInterval;
    const double pull = mean * (std::log(mean) - log_widths_[j]);
    set_link(links_[j], {mean, mean, mean, mean}, {pull, pull, pull, pull});
  }
  chain_.eliminate(links_);
  chain_.maximiser(spline_);
}

void PoissonFit::evaluate() {
  double sum = 0;
  for (std::size_t j = 0; j < spline_.size(); ++j) {
    for (std::size_t cell = 0; cell < kCellsPerInterval; ++cell) {
      const std::size_t i = kCellsPerInterval * j + cell;
      const double g = value_at(spline_[j], kCellCentres[cell]);
      means_[i] = std::exp(g + log_widths_[j]);
      sum += counts_[i] * g - means_[i];
    }
  }
  log_likelihood_ = sum;
}

double PoissonFit::objective() const {
  double strains = 0;
  for (std::size_t j = 0; j < spline_.size(); ++j) strains += strain(j);
  return log_likelihood_ - strains / 2;
}

// Returns Newton's decrement.
double PoissonFit::plan_step() {
  for (std::size_t j = 0; j < links_.size(); ++j) {
    CellValues weights;
    CellValues residuals;
#pragma GCC unroll 4
    for (std::size_t cell = 0; cell < kCellsPerInterval; ++cell) {
      const std::size_t i = kCellsPerInterval * j + cell;
      weights[cell] = means_[i] + kLeastWeight;
      residuals[cell] = counts_[i] - means_[i];
    }
    set_link(links_[j], weights, residuals);
    links_[j].score[3] -= links_[j].stiffness * spline_[j][3];
  }
  return chain_.eliminate(links_);
}

// Halves the step until it gains. False if none does.
bool PoissonFit::take_step() {
  const double before = objective();
  const std::vector<Cubic> start = spline_;
  std::vector<Cubic> step;
  chain_.maximiser(step);
  for (double length = 1; length > kShortestStep; length /= 2) {
    for (std::size_t j = 0; j < spline_.size(); ++j) {
      for (std::size_t k = 0; k < kCubicTerms; ++k)
        spline_[j][k] = start[j][k] + length * step[j][k];
    }
    evaluate();
    if (objective() > before) return true;
  }
  spline_ = start;
  evaluate();
  return false;
}

void PoissonFit::fit(const std::vector<double>& log_stiffness) {
  log_stiffness_ = log_stiffness;
  for (std::size_t j = 0; j < links_.size(); ++j)
    links_[j].stiffness = square(kThirdDerivative) * std::exp(log_stiffness[j]);
  if (spline_.empty()) start_near_counts();
  evaluate();
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    if (!(plan_step() > kCloseEnough) || !take_step()) break;
  }
  freedoms_ = chain_.freedoms();
}

double PoissonFit::edf() const {
  return std::accumulate(freedoms_.begin(), freedoms_.end(),
                         static_cast<double>(terms_));
}

bool PoissonFit::has_needle() const {
  constexpr double kFarAbove = 10;
  for (std::size_t j = 0; j < spline_.size(); ++j) {
    const Cubic& g = spline_[j];
    double peak = std::max(g[0], value_at(g, 1));
    for (const double t : turning_points(g))
      peak = std::max(peak, value_at(g, t));
    const double* means = &means_[kCellsPerInterval * j];
    const double seen = std::accumulate(means, means + kCellsPerInterval, 0.0);
    if (std::exp(peak + log_widths_[j]) > kFarAbove * seen + 1) return true;
  }
  return false;
}

double PoissonFit::evidence() const {
  // The flat prior is on g and two derivatives in the common unit, which are
  // the first cubic's coefficients over the 0th, 1st and 2nd powers of a width.
  return objective() - chain_.log_determinant() / 2 - 3 * log_widths_[0];
}

}  // namespace sandpile
