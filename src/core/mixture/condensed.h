#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "core/mixture/gaussians.h"
#include "core/sample/tally.h"

namespace sandpile {

// A few hundred weighted points on which EM takes the same steps as on a long
// column. The sorted values are cut into runs, and four points with the same
// moments stand for each. Runs are halved wherever a mixture needs it.
class Condensed {
 public:
  // `column` has one column, and finite values.
  Condensed(const Table& column, const Engine& engine);

  // Good until the runs next change.
  Table points() const;
  // Every distinct value.
  Table exact() const;

  // Halves runs until the memberships are smooth over each. True if any was.
  bool refine_for(const Mixture& mixture);
  // Undoes every refinement.
  void reset();

 private:
  struct Run {
    std::size_t begin;
    std::size_t end;
    Interval range;
    Tally nodes = {};  // Found when first needed, as are the halves.
    Run* lower = nullptr;
    Run* upper = nullptr;
  };

  Run* new_run(std::size_t begin, std::size_t end);
  void halve(Run& run);
  Tally nodes_of(const Run& run) const;
  void gather_points();
  template <class Test>
  bool halve_while(Test too_wide);

  Engine engine_;
  Tally values_;
  std::deque<Run> known_;  // Kept from one fit to the next.
  std::vector<Run*> coarsest_;
  std::vector<Run*> runs_;
  Tally points_;
};

}  // namespace sandpile
