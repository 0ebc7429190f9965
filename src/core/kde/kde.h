#pragma once

#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/cells/cells.h"
#include "core/cells/moment_tree.h"
#include "core/kde/distribution.h"
#include "core/kernels/kernel.h"
#include "core/sample/sample.h"

namespace sandpile {

// f(t) = sum of p_i K((t - x_i) / h) / h, by the cheapest route that is precise
// enough: cells for the Gaussian, one pass over pieces for a few points with
// another kernel, and otherwise a tree over the sorted data.
class Kde final : public Distribution {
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
  void from_tree(const MomentTree& tree, Quantity quantity, Precision precision,
                 Span<const double> points, Span<double> out) const;
  const Profile& profile_for(Quantity quantity) const;
  const MomentTree& sorted_tree();

  Sample sample_;
  const Kernel& kernel_;
  double h_;
  const Engine& engine_;
  std::optional<Cells> cells_;
  std::optional<MomentTree> tree_;
  int passes_ = 0;
};

}  // namespace sandpile
