#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/bandwidth/held_out.h"
#include "core/cells/stand_ins.h"
#include "core/kde/sorted_sums.h"
#include "core/kernels/laps.h"

namespace sandpile {

// The mean log-density that a fold's fitted points give to its held ones, at
// any scale h. Lengths are in multiples of h.
class LogScore {
 public:
  // It is one of `repeats` that the caller averages.
  LogScore(Fold fold, std::size_t repeats, const SortedSums& sorted,
           const Problem& problem);

  // From the stand-ins.
  double at(double h);

  // Whether at() is too rough to have the last word on a bandwidth.
  bool is_rough() const;

  // From all the points.
  double exactly_at(double h);

  // The least h at which a compact kernel reaches every held point.
  double widest_gap() const { return widest_gap_; }

 private:
  double score(const Tally& fitted, const Tally& held, double h);
  std::vector<double> wrapped_sums(const Tally& fitted, const Tally& held,
                                   double h, const Laps& laps);
  std::vector<std::size_t> line_sums(const Tally& fitted,
                                     const std::vector<double>& targets,
                                     double h, std::vector<double>& sums);
  double careful_log(double x, double own, double h, const Laps& laps) const;

  Fold fold_;
  const SortedSums& sorted_;
  const Problem& problem_;
  StandIns few_fitted_;
  StandIns few_held_;
  double fitted_weight_;
  double held_weight_;
  double normaliser_ = 0;  // The mean logarithm of the weight that is left in.
  double widest_gap_ = 0;
  std::optional<Cells> cells_;
};

}  // namespace sandpile
