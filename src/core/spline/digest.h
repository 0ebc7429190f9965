#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/sample/grain.h"

namespace sandpile {

// Boils any sample down to a few thousand lumps, which depend on nothing but
// its values and their weights.
//
// A heavy value stays a lump of its own. For the others the range is halved,
// and each half again, until a part holds one value or a small share of them:
// a smaller share towards the ends, so that the outermost rows stay as they
// are. A change of units, or a mirror, carries the halves along.
class Digest {
 public:
  // The share of the mass that makes a value heavy, and the most of the other
  // values' mass that a run may hold.
  static constexpr double kShare = 1.0 / 2048;

  // A part of the range, after `depth` halvings.
  struct Node {
    Interval span;
    int depth;
  };

  struct Result {
    std::vector<Lump> lumps;
    // The given runs that would have to be cut. If any, `lumps` is unfinished.
    std::vector<Lump> too_coarse;
  };

  Digest(Interval range, bool skewed_right);

  // `parts` are in increasing order, and do not overlap.
  Result of(const std::vector<Lump>& parts) const;

  // Where to cut the rows so that no part is likely to be too coarse, judging
  // by a probe's `values`, none of them heavy.
  std::vector<double> edges_for(const std::vector<Lump>& values) const;

  // Appends edges that cut `run` into about 2^`levels` parts.
  void add_edges_within(Interval run, int levels,
                        std::vector<double>& edges) const;

 private:
  class Walk;

  // The least value of the upper half.
  double cut(const Node& node) const;
  void add_edges(const Node& node, int levels,
                 std::vector<double>& edges) const;

  Node root_;
  double lower_share_;
};

}  // namespace sandpile
