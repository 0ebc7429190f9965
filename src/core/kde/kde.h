#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/cells/cells.h"
#include "core/cells/moment_tree.h"
#include "core/kde/decayed_sums.h"
#include "core/kde/differentiable.h"
#include "core/kde/distribution.h"
#include "core/kde/excerpt.h"
#include "core/kernels/kernel.h"
#include "core/sample/sample.h"

namespace sandpile {

// f(t) = sum of p_i K((t - x_i) / h) / h, by the cheapest route that is precise
// enough: cells for the Gaussian, one pass for a few points with another
// kernel, decayed sums for the exponential, a sweep for very many points, and
// otherwise a tree over the sorted data. For points in a few places, pieces and
// tree are of the nearby rows alone.
class Kde final : public Distribution, public Differentiable {
 public:
  // `cells` of the same sample are reused if they are narrow enough.
  Kde(Sample sample, const Kernel& kernel, double h, std::optional<Cells> cells,
      const Engine& engine);

  void evaluate(Quantity quantity, Precision precision,
                Span<const double> points, Span<double> out) override;
  Interval support() const override;
  double resolution(double /*x*/) const override { return h_ * kernel_.sd(); }

  // The mean of (t - x_i) / h at each t, weighted by the kernel. The density
  // there must not be 0.
  std::vector<double> mean_offsets(const std::vector<double>& points,
                                   Precision precision);

  double step() const override { return h_; }
  std::vector<double> derivatives(int order, Precision precision,
                                  Span<const double> points) override;
  std::vector<Jet> log_jets(int order, Precision precision,
                            Span<const double> points) override {
    return jets(order, false, precision, points).logs;
  }

  // log_jets(), and if asked, mean_offsets() with their derivatives.
  struct Jets {
    std::vector<Jet> logs;
    std::vector<Jet> offsets;
  };
  Jets jets(int order, bool with_offsets, Precision precision,
            Span<const double> points);

  // The distinct values in `range`; none if there are over `most`.
  std::vector<double> values_within(Interval range, std::size_t most);

  // The distance beyond which a point adds nothing beside the peak.
  double reach() const { return h_ * kernel_.density->extent().reach; }

  const Sample& sample() const { return sample_; }
  const Kernel& kernel() const { return kernel_; }
  double h() const { return h_; }
  const std::optional<Cells>& cells() const { return cells_; }

 private:
  void from_cells(Quantity quantity, Precision precision,
                  Span<const double> points, Span<double> out);
  bool suits_direct(Quantity quantity, std::size_t targets) const;
  bool suits_decays(Quantity quantity, Precision precision,
                    std::size_t targets) const;
  bool suits_pass(std::size_t targets, std::size_t rows) const;
  bool suits_sweep(Quantity quantity, std::size_t targets) const;
  void from_sweep(Quantity quantity, Precision precision,
                  Span<const double> points, Span<double> out);
  // Replaces the values at these indices.
  void redo_from_tree(const std::vector<std::size_t>& indices,
                      Quantity quantity, Precision precision,
                      Span<const double> points, Span<double> out);
  void from_tree(const MomentTree& tree, Quantity quantity, Precision precision,
                 Span<const double> points, Span<double> out) const;
  const Profile& profile_for(Quantity quantity) const;
  const MomentTree& sorted_tree();
  // The cheapest tree that serves these points. The next call may replace it.
  const MomentTree& tree_for(const Profile& profile, Precision precision,
                             Span<const double> points, bool isolate = false);
  // For the Gaussian's far tails.
  const MomentTree& tree_for_tails(Span<const double> points);
  // The rows within `reach` of the points, or null if all had better be used.
  Excerpt* excerpt_for(Span<const double> points, double reach);

  void check_order(int order) const;
  void fill_gaussian_jets(int order, Precision precision,
                          Span<const double> points, Jets& jets);
  void fill_jets_from_trees(int order, Precision precision,
                            Span<const double> points, Jets& jets);
  // The weighted mean of the derivative of that `order` of an even function, or
  // an odd one, from its `fall`: see Kernel. `bases` may be empty.
  std::vector<double> signed_sums(const Profile& fall, int order,
                                  Precision precision,
                                  Span<const double> points,
                                  const std::vector<double>& bases,
                                  bool of_odd = false);
  const Cells* cells_for_derivatives();
  // The densities from those cells. Returns the points that need the tree.
  std::vector<std::size_t> sum_cells(Span<const double> points,
                                     Span<double> densities);
  // Hands `use` each index, with the log-density and the mean offset there.
  void for_each_tail(const std::vector<std::size_t>& indices,
                     Span<const double> points, int order,
                     const std::function<void(std::size_t, Jet, Jet)>& use);

  Sample sample_;
  const Kernel& kernel_;
  double h_;
  const Engine& engine_;
  std::optional<Cells> cells_;
  std::optional<Cells> finer_cells_;
  std::optional<MomentTree> tree_;
  std::optional<MomentTree> pieces_;
  std::optional<DecayedSums> decays_;
  std::optional<Excerpt> excerpt_;
  double passes_ = 0;  // What has been spent on avoiding a sort.
};

}  // namespace sandpile
