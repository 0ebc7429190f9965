#include "core/overview/findings.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/overview/strays.h"
#include "core/overview/tail.h"
#include "core/sample/grain_heaps.h"
#include "core/sample/lattice.h"
#include "core/sample/sample.h"
#include "core/spline/digest_rows.h"
#include "core/spline/estimate.h"

namespace sandpile {
namespace {

// Two values have a distance, but no step and no shape.
constexpr std::size_t kFewestForShape = 3;
// Three values with the middle one rare are a coding, not two humps.
constexpr std::size_t kValuesForHumps = 4;
constexpr double kRowsForHumps = 10;
// The step is read from this many neighbouring values in the middle.
constexpr std::size_t kValuesForStep = 4096;

// With fewer values than this, or on a scale of no more places (0 to 10), each
// value is a category and none a point mass.
constexpr std::size_t kFewestBesideMass = 6;
constexpr double kScalePlaces = 11;
// Counts fall away from a value if those beside it are this many times the
// mean.
constexpr double kSlope = 2;
// Away from the ends, a mass is this many times as common as any ordinary
// value. Round numbers in a small sample tower over their neighbours alone.
constexpr double kAboveAll = 2;
// Fewer rows than this tie by chance, and less than these shares of them change
// no summary.
constexpr double kFewestInMass = 10;
constexpr double kNotableMass = 0.02;
constexpr double kNotableHeaps = 0.1;

// A hump must be worth this much log likelihood in a sample of at most this
// size, so that a million rows do not make one of every ripple.
constexpr double kHumpEvidence = 2.5;
constexpr double kMostRowsForHumps = 2000;

// As `limits$magnitude` in R, for the width of a density and its inverse.
constexpr double kLargestSpan = 1e300;

double step_of(const Tally& tally) {
  if (tally.size() < kFewestForShape) return 0;
  const std::size_t size = std::min(tally.size(), kValuesForStep);
  const std::size_t first = (tally.size() - size) / 2;
  Rows middle = tally.as_rows(Weighting::frequency);
  middle.values = Column(&tally.values[first], size);
  middle.weights = Column(&tally.weights[first], size);
  return find_lattice(middle).step;
}

bool has_shape(const Tally& tally) {
  if (tally.size() < kFewestForShape) return false;
  const double span = tally.values.back() - tally.values.front();
  return span < kLargestSpan && span > 1 / kLargestSpan;
}

Tally take_listed(Tally& tally, const std::vector<double>& listed) {
  if (listed.empty()) return {};
  return take_values(tally, [&](double value) {
    return std::binary_search(listed.begin(), listed.end(), value);
  });
}

// Whether the value at one end towers only as counts do that fall away from 0
// step by step, or as the end of a short scale may.
bool is_natural_end(const Tail& tail, double step, double places, double rows) {
  if (std::round(tail.gap(0) / step) > 2) return false;
  const double further = std::max(tail.count(2), tail.count(3));
  if (places <= kScalePlaces)
    return further <= tail.count(1) || tail.value(0) != 0;
  const double near = std::max(tail.count(1), further);
  return !dwarfs(further, tail.count(1), 1) &&
         near > kSlope * (rows - tail.count(0)) / places &&
         !dwarfs(tail.count(0), near, kUnmistakable);
}

// The places in `tally` of the grain's atoms that hold enough rows to matter.
std::vector<std::size_t> weighty_atoms(const Grain& grain, const Tally& tally,
                                       double rows) {
  std::vector<std::size_t> atoms;
  for (const Lump& atom : grain.atoms) {
    const auto at = std::lower_bound(tally.values.begin(),
                                     tally.values.end() - 1, atom.centre());
    const auto i = static_cast<std::size_t>(at - tally.values.begin());
    if (tally.weights[i] >= std::max(kNotableMass * rows, kFewestInMass))
      atoms.push_back(i);
  }
  return atoms;
}

std::vector<double> notable_masses(const Grain& grain, const Tally& tally,
                                   double step) {
  if (tally.size() < kFewestBesideMass || grain.atoms.empty()) return {};
  const double rows = tally.total();
  const std::vector<std::size_t> atoms = weighty_atoms(grain, tally, rows);
  double commonest = 0;
  for (std::size_t i = 0; i < tally.size(); ++i) {
    if (tally.weights[i] > commonest &&
        !std::binary_search(atoms.begin(), atoms.end(), i))
      commonest = tally.weights[i];
  }
  const double places =
      std::round((tally.values.back() - tally.values.front()) / step) + 1;
  std::vector<double> values;
  for (const std::size_t i : atoms) {
    const Tail tail(tally, i == 0 ? Side::lower : Side::upper);
    if (i == 0 || i + 1 == tally.size()
            ? !is_natural_end(tail, step, places, rows)
            : places > kScalePlaces &&
                  dwarfs(tally.weights[i], commonest, kAboveAll))
      values.push_back(tally.values[i]);
  }
  return values;
}

void add_weighty(const std::vector<double>& known, const Tally& tally,
                 std::vector<double>& masses) {
  if (known.empty()) return;
  const double least = std::max(kNotableMass * tally.total(), 2.0);
  for (std::size_t i = 0; i < tally.size(); ++i) {
    if (tally.weights[i] >= least &&
        std::binary_search(known.begin(), known.end(), tally.values[i]))
      masses.push_back(tally.values[i]);
  }
  sort_unique(masses);
}

// All but the codes, which `rest` has lost already. The `known` values are
// point masses if enough rows have them.
void find_marks(Findings& found, const std::vector<double>& known,
                const Engine& engine) {
  Tally& rest = found.rest;
  found.step = step_of(rest);
  if (!has_shape(rest)) return;
  found.lumps =
      digest_rows(scan(rest.as_rows(Weighting::frequency), engine), engine);
  const Grain grain = find_grain(found.lumps);
  if (grain.heap_share >= kNotableHeaps) {
    found.heap_unit = grain.heap_unit;
    found.heap_share = grain.heap_share;
  }
  std::vector<double> masses = notable_masses(grain, rest, found.step);
  add_weighty(known, rest, masses);
  found.masses = take_listed(rest, masses);
  if (rest.size() == 0) return;

  const Interval usual = range_without_strays(rest, found.step);
  Interval kept = usual;
  // A value has company if it is near a point mass, though far from the rest.
  for (const double mass : masses) {
    const double reach = std::max({usual.lo - mass, mass - usual.hi, 0.0});
    kept.widen({mass - reach / 2, mass + reach / 2});
  }
  const auto is_stray = [&](double x) { return x < kept.lo || x > kept.hi; };
  if (is_stray(rest.values.front()) || is_stray(rest.values.back()))
    found.strays = take_values(rest, is_stray);
  const auto is_gone = [&](const Lump& lump) {
    return is_stray(lump.centre()) ||
           std::binary_search(masses.begin(), masses.end(), lump.centre());
  };
  found.lumps.erase(
      std::remove_if(found.lumps.begin(), found.lumps.end(), is_gone),
      found.lumps.end());
}

}  // namespace

Findings examine(Tally tally, Notation notation, const Engine& engine) {
  Findings found;
  Tally codes = take_listed(tally, find_codes(tally, step_of(tally), notation));
  found.rest = std::move(tally);
  find_marks(found, {}, engine);
  // A code may also lie among the other values, where it makes a point mass.
  const Tally among = take_values(found.masses, [&](double value) {
    return is_spelt_as_code(value, notation);
  });
  codes.values.insert(codes.values.end(), among.values.begin(),
                      among.values.end());
  codes.weights.insert(codes.weights.end(), among.weights.begin(),
                       among.weights.end());
  if (codes.size() > 0)
    found.codes = sandpile::tally(codes.as_rows(Weighting::frequency), engine);
  return found;
}

Findings examine_part(Tally tally, const Findings& whole) {
  Findings found;
  found.codes = take_listed(tally, whole.codes.values);
  found.rest = std::move(tally);
  find_marks(found, whole.masses.values, Engine{});
  return found;
}

double count_humps(const Findings& findings) {
  const double rows = total_of(findings.lumps, &Lump::count);
  if (rows < kRowsForHumps || findings.rest.size() < kValuesForHumps ||
      !has_shape(findings.rest))
    return kNaN;
  DensityRequest request{std::min(rows, kMostRowsForHumps), std::nullopt, 1,
                         AtomRule{}};
  request.least_peak = kHumpEvidence;
  const DensityEstimate estimate = estimate_density(findings.lumps, request);
  return estimate.spline ? static_cast<double>(estimate.spline->modes().size())
                         : kNaN;
}

}  // namespace sandpile
