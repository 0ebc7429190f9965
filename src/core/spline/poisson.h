#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "core/spline/chain.h"
#include "core/spline/cubic.h"
#include "core/spline/mesh.h"

namespace sandpile {

constexpr std::size_t kCellsPerInterval = 4;

// The edges of the equal cells into which each interval is cut.
std::vector<double> cell_edges(const Mesh& mesh);

// A cubic spline g fitted to the counts in a mesh's cells, which are taken for
// Poisson with means (width / unit) * exp(g). On each interval the penalty is
// exp(log stiffness) * t^2 / 2, where t is g's third derivative in units of
// that interval's width. Each fit starts from the one before.
class PoissonFit {
 public:
  PoissonFit(const Mesh& mesh, double unit, std::vector<double> counts);

  void set_counts(std::vector<double> counts) { counts_ = std::move(counts); }

  void set_spline(std::vector<Cubic> spline) {
    spline_ = std::move(spline);
    evaluate();
  }

  // Starts again as a constant, which fit() then makes a polynomial of `terms`
  // terms, 1 to 3, if it is stiff enough.
  void restart_as_polynomial(std::size_t terms);

  void fit(const std::vector<double>& log_stiffness);

  const std::vector<double>& counts() const { return counts_; }
  const std::vector<double>& means() const { return means_; }
  const std::vector<Cubic>& spline() const { return spline_; }
  const std::vector<double>& log_stiffness() const { return log_stiffness_; }
  const Chain& chain() const { return chain_; }

  // Twice the penalty on interval `j`.
  double strain(std::size_t j) const {
    return links_[j].stiffness * square(spline_[j][3]);
  }
  // As Chain::freedoms(), and their sum with those of the first cubic.
  const std::vector<double>& freedoms() const { return freedoms_; }
  double edf() const;

  // Whether the spline rises, between the cells' centres, far above what the
  // likelihood sees of it there.
  bool has_needle() const;

  double log_likelihood() const { return log_likelihood_; }
  // The log marginal likelihood, by Laplace's method. Fits to the same data
  // with the same unit can be compared, whatever their meshes.
  double evidence() const;

 private:
  void start_near_counts();
  void evaluate();
  double objective() const;
  double plan_step();
  bool take_step();

  std::vector<double> counts_;
  std::vector<double> log_widths_;  // Of a cell of each interval.
  std::vector<double> log_stiffness_;
  std::vector<Link> links_;
  std::size_t terms_ = kCubicTerms - 1;
  Chain chain_{terms_};
  std::vector<Cubic> spline_;
  std::vector<double> means_;
  std::vector<double> freedoms_;
  double log_likelihood_ = 0;
};

}  // namespace sandpile
