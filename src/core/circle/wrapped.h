#pragma once

#include <optional>
#include <vector>

#include "core/curves/vectorised.h"
#include "core/kde/kde.h"
#include "core/kernels/laps.h"

namespace sandpile {

// The sum over all whole k of f(t + k period), where f is the plain estimate of
// values from 0 up to the period. The density repeats; the tails are those of
// one turn from 0.
class Wrapped final : public Distribution, public Differentiable {
 public:
  Wrapped(const Sample& sample, const Kernel& kernel, double h, double period,
          std::optional<Cells> cells, const Engine& engine);

  void evaluate(Quantity quantity, Precision precision,
                Span<const double> points, Span<double> out) override;
  Interval support() const override { return {0, period_}; }
  double resolution(double x) const override { return plain_.resolution(x); }

  double step() const override { return plain_.h(); }
  std::vector<double> derivatives(int order, Precision precision,
                                  Span<const double> points) override;
  std::vector<Jet> log_jets(int order, Precision precision,
                            Span<const double> points) override;

  const Kde& plain() const { return plain_; }

 private:
  // A kernel of many turns adds only a ripple to the uniform density. That is
  // the ripple of the scale `h`, times `share`.
  struct Narrowed {
    double h;
    double share;
  };
  static Narrowed narrow(const Kernel& kernel, double h, double period);

  // `f` of the points, brought within the turn, a batch at a time.
  void in_batches(const Vectorised& f, bool is_tail, Span<const double> points,
                  Span<double> out) const;

  // The `points` lie within the turn.
  std::vector<double> sums(const Vectorised& plain,
                           const std::vector<double>& points) const;
  std::vector<double> sums(Quantity quantity,
                           const std::vector<double>& points);
  std::vector<double> densities(bool logarithm, Precision precision,
                                const std::vector<double>& points);
  // The logarithm, however faint, with its derivatives up to `order`.
  std::vector<Jet> careful_logs(int order, const std::vector<double>& points);
  std::vector<double> tails(Quantity side, Precision precision,
                            const std::vector<double>& points);
  std::vector<double> sum_arcs(Quantity side, Precision precision,
                               const std::vector<double>& points);

  double period_;
  Narrowed narrowed_;
  Kde plain_;
  const Engine& engine_;
  Laps laps_;
};

}  // namespace sandpile
