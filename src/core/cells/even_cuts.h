#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/span.h"
#include "core/cells/accumulate.h"

namespace sandpile {

// Around evenly spaced targets, the kinks of a kernel repeat: each step from
// one node to the next has two, and so three pieces. Arithmetic then finds a
// row's piece. Positions are in steps, with the nodes half-way between whole
// numbers.
class EvenCuts {
 public:
  // `targets` increase, and have kinks `reach` to either side. Nothing if steps
  // of at most `widest` would be too many.
  static std::optional<EvenCuts> around(Span<const double> targets,
                                        double reach, double widest);

  double step() const { return step_; }
  std::size_t pieces() const { return kPiecesPerStep * (last_step_ + 1); }
  std::vector<double> nodes() const;

  // Whether the arithmetic agrees with every one of the exact `cuts`.
  bool matches(const std::vector<double>& cuts) const;

  // False if some row is too near a cut to be sure of its side.
  bool place(const Batch& batch, Simd simd, Placement& placement) const;

  // How many of the matching `cuts` lie below a piece.
  std::size_t cuts_below(std::size_t piece,
                         const std::vector<double>& cuts) const;

  // A piece's `moments` as those of (x - centre) * scale. Rows beyond the
  // outermost nodes are out of reach, and keep only their weight.
  Moments recentred(std::size_t piece, const Moments& moments, double centre,
                    double scale) const;

 private:
  static constexpr std::size_t kPiecesPerStep = 3;

  double position(double x) const { return (x - anchor_) / step_ + lead_; }

  double anchor_ = 0;  // The first target.
  double lead_ = 0;    // Its position.
  double step_ = 0;
  double kink_ = 0;  // How far the kinks are from the middle of a step.
  std::size_t last_step_ = 0;
};

}  // namespace sandpile
