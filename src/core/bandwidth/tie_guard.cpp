#include "core/bandwidth/tie_guard.h"

#include <algorithm>
#include <optional>

#include "core/sample/grain_clumps.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// Gaussians this wide, in steps, fill in a lattice to a ripple of under 0.2%.
constexpr double kLeastSteps = 0.6;

// An answer this many times smaller than the untied one is a collapse.
constexpr double kCollapse = 3;

// One value for all the copies of a row, exact or near.
Tally without_copies(const Rows& rows, const Engine& engine) {
  std::vector<Lump> lumps = lumps_of(rows, engine);
  merge_arithmetic_noise(lumps);
  merge_clumps(lumps);
  Tally distinct;
  for (const Lump& lump : lumps) distinct.append(lump.centre(), lump.mass);
  return distinct;
}

// The selector's answer with spikes cut down and copies counted once; nothing
// if there are neither, or if too little would remain.
std::optional<Selection> select_untied(const Selector& select,
                                       const Problem& problem,
                                       const Ties& ties) {
  if (ties.spikes.empty() && !ties.copies) return std::nullopt;
  Rows rows = problem.sample.rows;
  rows.thinning = ties.spikes;
  Tally distinct;
  if (ties.copies) {
    distinct = without_copies(rows, problem.engine);
    rows = distinct.as_rows(Weighting::sampling);
  }
  const Sample untied = scan(rows, problem.engine);
  if (!(untied.sd > 0) || untied.size() < 2 - kCountSlack) return std::nullopt;
  Selection selection = select(problem.with(untied));
  selection.cells.reset();
  return selection;
}

}  // namespace

Selection select_despite_ties(const Selector& select, TiePolicy policy,
                              const Problem& problem) {
  if (policy == TiePolicy::ignore) return select(problem);

  const Ties ties = problem.sample.ties ? *problem.sample.ties
                                        : find_ties(problem.sample.rows);
  Problem floored = problem;
  // With only two or three values, the limit by sd keeps them apart.
  floored.least_bw =
      std::min(kLeastSteps * ties.resolution, problem.sample.sd / 2);
  std::optional<Selection> selection = select_untied(select, floored, ties);
  if (!selection) {
    selection = select(floored);
  } else if (policy == TiePolicy::discount) {
    selection->collapse_avoided = true;
  } else {
    floored.least_bw = std::max(floored.least_bw, selection->bw / kCollapse);
    Selection plain = select(floored);
    selection->collapse_avoided = true;
    if (!plain.collapse_avoided) selection = std::move(plain);
  }
  selection->step = ties.step;
  return std::move(*selection);
}

}  // namespace sandpile
