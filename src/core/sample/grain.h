#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/base/numeric.h"
#include "core/sample/rows.h"

namespace sandpile {

// Rows that lie together: at one value, or evenly over an interval.
struct Lump {
  Interval span;
  double count;  // Of rows, which is what shows ties. A frequency is a count.
  double mass;   // Their weight, on any scale.

  bool is_point() const { return span.lo == span.hi; }
  double centre() const { return is_point() ? span.lo : span.middle(); }
  // How many rows share a value here.
  double ties() const { return is_point() ? count : std::min(count, 1.0); }
};

inline double total_of(const std::vector<Lump>& lumps, double Lump::*part) {
  double total = 0;
  for (const Lump& lump : lumps) total += lump.*part;
  return total;
}

// Which values are to be split off as point masses.
struct AtomRule {
  bool find = true;                // Those that the data show to be such.
  std::vector<double> given = {};  // These, if any row has them.
};

// What a method that works on the rows as they are must allow for.
struct Ties {
  double step = 0;  // As in Grain.
  // Detail finer than this is the recording's. It exceeds the step where the
  // steps are uneven or the values heaped, and is 0 if nothing was rounded.
  double resolution = 0;
  bool copies = false;
  // Values that tower over their neighbours at no even spacing, atoms or not,
  // each with the factor that would bring it down to them.
  std::vector<Thinning> spikes;
};

// A sample with the marks of its recording undone. The masses of `atoms`,
// `loose` and `blocks` add up to the sample's, and each is in increasing order
// of centre.
struct Grain {
  std::vector<Lump> atoms;   // Point masses.
  std::vector<Lump> loose;   // Untied values and runs, as they were given.
  std::vector<Lump> blocks;  // Where tied rows came from. They may overlap.

  // The typical distance between the values that the bulk of the rows are
  // rounded to; 0 if they are not rounded.
  double step = 0;
  // How many evenly spaced values hold more than their share, as ages that end
  // in 0 do, their typical distance apart, and their excess as a share of all
  // the rows.
  std::size_t heaps = 0;
  double heap_unit = 0;
  double heap_share = 0;
  // The typical width of the clumps that were taken for ties; 0 if none were.
  double jitter = 0;
  // The mean number of copies of a row, where values repeat at uneven gaps
  // and so not by rounding; else 1. Copies stay loose, and add nothing to the
  // sample's real size.
  double copies = 1;

  Ties ties;
};

// `lumps` are in increasing order, do not overlap, and have positive counts and
// masses. One with a width is a run of untied values. Blocks end at `bounds`.
// The cost is linear, and mirroring or rescaling the lumps does the same to the
// result.
Grain find_grain(std::vector<Lump> lumps, const AtomRule& atoms = {},
                 Interval bounds = kWholeLine);

// The corners of the cumulative mass of the loose lumps and the blocks. Neither
// coordinate decreases; x repeats at a point.
Curve cumulative_mass(const Grain& grain);

// A lump for each distinct finite value. It sorts all the rows.
std::vector<Lump> lumps_of(const Rows& rows, const Engine& engine);

// The same for a small sample, and for a probe of a large one.
std::vector<Lump> probed_lumps(const Rows& rows);
// From at most `count` rows, even of a table of frequencies.
std::vector<Lump> lumps_among(const Rows& rows, std::size_t count);

inline Ties find_ties(const Rows& rows) {
  return find_grain(probed_lumps(rows)).ties;
}

}  // namespace sandpile
