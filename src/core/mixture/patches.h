#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/mixture/gaussians.h"

namespace sandpile {

struct PlaneRow {
  double x;
  double y;
  double share;
};

// Some neighbouring rows, and at most four points with their mean and
// covariance.
struct RowPatch {
  RowPatch(PlaneRow* first, PlaneRow* last);

  // Cuts it at the mean of one column, if that leaves rows on both sides.
  bool halve_into(std::vector<RowPatch>& halves, bool by_x) const;

  PlaneRow* begin;
  PlaneRow* end;
  PlaneRow mean = {};  // With the share of them all.
  double xx = 0, xy = 0, yy = 0;
  std::array<PlaneRow, 4> points = {};  // Those not needed have no share.
};

// What Condensed is to one long column, this is to two. The plane is cut into
// patches, smaller where the rows are dense and wherever a mixture needs it.
class Patches {
 public:
  // With fewer rows, the patches would save little.
  static constexpr std::size_t kFewestRows = 30000;

  Patches(const Table& table, const Engine& engine);
  Patches(const Patches&) = delete;  // The patches point into the rows.
  Patches& operator=(const Patches&) = delete;

  // Good until the patches next change.
  Table points() const { return points_.view(); }

  // Halves patches that are wide beside components which share them. True if
  // any was.
  bool refine_for(const Mixture& mixture);
  // Undoes every refinement.
  void reset();

 private:
  void gather_points();

  Engine engine_;
  std::vector<PlaneRow> rows_;
  std::vector<RowPatch> coarsest_;
  std::vector<RowPatch> patches_;
  OwnedTable points_ = {{}, 2};
};

}  // namespace sandpile
