#include "core/curves/peaks.h"

namespace sandpile {
namespace {

// Each round narrows a bracket eightfold, so eight leave 1e-7 of it, which is
// as closely as heights of 16 digits can place a smooth peak.
constexpr std::size_t kProbes = 17;
constexpr int kClimbs = 8;
// Heights this close, relatively, differ by rounding.
constexpr double kLevel = 1e-12;

Top highest_run(const double* heights) {
  const double least =
      *std::max_element(heights, heights + kProbes) * (1 - kLevel);
  Top run{0, kProbes - 1};
  while (run.first < run.last && heights[run.first] < least) ++run.first;
  while (run.first < run.last && heights[run.last] < least) --run.last;
  return run;
}

// From the point before a top to the point after it, where there are such.
Interval around(Top top, const double* x, std::size_t size) {
  return {x[top.first > 0 ? top.first - 1 : 0],
          x[std::min(top.last + 1, size - 1)]};
}

}  // namespace

std::vector<Top> find_tops(const std::vector<double>& heights) {
  std::vector<Top> tops;
  bool rising = false;
  std::size_t first = 0;
  double before = 0;
  for (std::size_t i = 0; i <= heights.size(); ++i) {
    const double height = i < heights.size() ? heights[i] : 0;
    if (std::abs(height - before) > kHeightError * (height + before)) {
      if (rising && height < before) tops.push_back({first, i - 1});
      rising = height > before;
      first = i;
    }
    before = height;
  }
  return tops;
}

std::vector<double> find_peaks(const Vectorised& density,
                               const Curve& outline) {
  std::vector<Interval> brackets;
  for (const Top top : find_tops(outline.y))
    brackets.push_back(around(top, outline.x.data(), outline.x.size()));
  std::vector<double> peaks(brackets.size());
  for (int round = 0; round < kClimbs; ++round) {
    std::vector<double> probes;
    for (const Interval bracket : brackets) {
      const std::vector<double> points = even_points(bracket, kProbes);
      probes.insert(probes.end(), points.begin(), points.end());
    }
    const std::vector<double> heights = density(probes);
    for (std::size_t i = 0; i < brackets.size(); ++i) {
      const Top top = highest_run(&heights[i * kProbes]);
      brackets[i] = around(top, &probes[i * kProbes], kProbes);
      peaks[i] = probes[i * kProbes + (top.first + top.last) / 2];
    }
  }
  return peaks;
}

}  // namespace sandpile
