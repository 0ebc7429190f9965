#include "core/sample/summary.h"

#include <algorithm>
#include <cmath>

#include "core/sample/quantile.h"
#include "core/sample/tally.h"
#include "core/sample/whiskers.h"

namespace sandpile {
namespace {

constexpr double kMedian = 0.5;

// The rows in order, if they are few, finite and of equal weight; else none.
std::vector<PlainRow> sorted_if_plain(const Sample& sample) {
  const Rows& rows = sample.rows;
  if (!rows.clean || rows.weighted() || rows.values.size() > kSmallSample)
    return {};
  std::vector<PlainRow> sorted(rows.values.size());
  for (std::size_t i = 0; i < sorted.size(); ++i) sorted[i].x = rows.values[i];
  sort_rows(Span<PlainRow>(sorted));
  return sorted;
}

// The distances on each side of the median are already in order.
double mad_of_sorted(const std::vector<PlainRow>& sorted, double median,
                     int type) {
  std::vector<PlainRow> distances(sorted.size());
  std::size_t lo = 0;
  std::size_t hi = sorted.size() - 1;
  for (std::size_t left = sorted.size(); left > 0; --left) {
    const double below = median - sorted[lo].x;
    const double above = sorted[hi].x - median;
    distances[left - 1].x = std::max(below, above);
    lo += static_cast<std::size_t>(below > above);
    hi -= static_cast<std::size_t>(below <= above);
  }
  return sorted_quantiles(distances, {&kMedian, 1}, type)[0];
}

double mad_of_rows(const Rows& rows, double median, int type,
                   const Engine& engine) {
  std::vector<double> distances(rows.values.size());
  for_each_index(engine, distances.size(), [&](std::size_t i) {
    distances[i] = std::abs(rows.values[i] - median);
  });
  const Rows moved{Column(distances.data(), distances.size()), rows.weights,
                   rows.weighting};
  return quantiles(scan(moved, engine), {&kMedian, 1}, type, Infinities::keep,
                   engine)[0];
}

void add_whiskers(const Rows& rows, const SummaryRequest& request, double reach,
                  const Engine& engine, Summary& summary) {
  std::vector<double>& q = summary.quantiles;
  const double margin = reach * (q[3] - q[1]);
  const Interval fences{q[1] - margin, q[3] + margin};
  if (!(reach > 0 && (q[0] < fences.lo || q[4] > fences.hi))) return;
  Whiskers found = find_whiskers(rows, fences, engine);
  // With a tiny reach, no value need lie within the fences.
  const bool inside = found.ends.lo <= found.ends.hi;
  q[0] = inside ? found.ends.lo : q[1];
  q[4] = inside ? found.ends.hi : q[3];
  // A quartile that leans towards an outlier may pass the last value within.
  if (request.type != kHinges) {
    q[0] = std::min(q[0], q[1]);
    q[4] = std::max(q[4], q[3]);
  }
  summary.outliers = std::move(found.outside);
}

}  // namespace

Summary summarise(const Rows& rows, const SummaryRequest& request,
                  const Engine& engine) {
  const Sample sample = scan(rows, engine);
  Mass all = sample.finite;
  all += sample.minus_infinity;
  all += sample.plus_infinity;
  Summary summary;
  summary.n = rows.weighting == Weighting::frequency ? all.weight : all.rows;
  summary.missing = sample.missing;
  summary.infinite = all.rows - sample.finite.rows;
  summary.size = all.effective_size(sample.rows.weighting);
  summary.mean = sample.mean;
  summary.sd = sample.sd;
  const double shrink = 1 - 1 / sample.size();
  summary.skewness = sample.skewness * shrink * std::sqrt(shrink);

  const std::vector<PlainRow> sorted = sorted_if_plain(sample);
  summary.quantiles =
      sorted.empty() ? quantiles(sample, request.probs, request.type,
                                 Infinities::keep, engine)
                     : sorted_quantiles(sorted, request.probs, request.type);
  if (request.mad && std::isfinite(summary.quantiles.at(2))) {
    const double median = summary.quantiles[2];
    summary.mad = sorted.empty()
                      ? mad_of_rows(rows, median, request.type, engine)
                      : mad_of_sorted(sorted, median, request.type);
  }
  if (request.whisker_reach)
    add_whiskers(sample.rows, request, *request.whisker_reach, engine, summary);
  return summary;
}

}  // namespace sandpile
