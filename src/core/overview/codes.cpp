#include "core/overview/codes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "core/overview/tail.h"
#include "core/sample/grain_heaps.h"

namespace sandpile {
namespace {

// In increasing order of how seldom a measurement is spelt so.
enum class Spelling : std::uint8_t {
  ordinary,
  companion,  // 98 or -8: a code only beside one of those below.
  digit,      // 0, -1, 9 or -9.
  telling     // 99, -999.9, 8888, 32767 or the first of January 1900.
};

// The ends of 16-bit and 32-bit integers, and the usual null of well logs.
constexpr std::array<double, 7> kStockCodes = {
    -2147483648.0, -2147483647, -32768, -999.25, 32767, 65535, 2147483647};

// In days from 1970: the zeros and limits of spreadsheets, databases and
// statistical packages (the years 1, 1753, 1899, 1900, 1904, 1960 and 1970),
// and the last days of 2099, 2999 and 9999.
constexpr std::array<double, 12> kStockDays = {
    -719162, -79257, -25569, -25568, -25567,  -24107,
    -3653,   0,      47481,  376199, 2932896, 2932897};
// Midnight in any time zone is within this many days of midnight in Greenwich.
constexpr double kZoneReach = 0.6;

// A double holds this many digits; a code has at most this many decimals, and
// may have been through single precision.
constexpr int kMostDigits = 15;
constexpr int kMostDecimals = 3;
constexpr double kSinglePrecision = 1e-7;

// A survey has at most this many codes side by side: refused, not known, ...
constexpr std::size_t kLongestRun = 4;
// The gaps among this many values show what is usual at the end of the rest.
constexpr std::size_t kGapsCompared = 8;

// A gap is over this many times another if it is wider beyond doubt, and if it
// is a chasm. Doses that double or triple stay below the second.
constexpr double kWider = 1.5;
constexpr double kChasm = 3.5;
// With this many steps to land on, the extreme is seldom a code's by chance.
constexpr double kManyPlaces = 50;
// A 9 or a -1 turns up once or twice in many a tail of whole numbers. It takes
// more repeats than that; or, for -1, a longer run of empty places, or one
// empty place beside a value this many times as common.
constexpr double kFewestRepeats = 3;
constexpr double kEmptyPlaces = 8;
constexpr double kCrowdedEnd = 5;

// Fewer values than these are a coding of their own, such as -1, 0, 1; or show
// too little of a shape for 0 to be out of place in it.
constexpr std::size_t kFewestBesideNegative = 3;
constexpr std::size_t kFewestBesideZero = 12;
// A measurement keeps clear of 0 if all but these shares of its `rows` exceed
// these shares of its `median`. Zeros in over a third of the rows are meant.
struct Clearance {
  double rows;
  double median;
};
constexpr std::array<Clearance, 2> kClearances = {{{0.005, 0.2}, {0.05, 0.35}}};
constexpr double kMostZeros = 1.0 / 3;

Spelling spelling_of_day(double day) {
  const auto is_near = [&](double stock) {
    return std::abs(day - stock) < kZoneReach;
  };
  return std::any_of(kStockDays.begin(), kStockDays.end(), is_near)
             ? Spelling::telling
             : Spelling::ordinary;
}

Spelling spelling_of_number(double value) {
  const double size = std::abs(value);
  if (value == 0 || value == -1 || size == 9) return Spelling::digit;
  if (std::count(kStockCodes.begin(), kStockCodes.end(), value) > 0)
    return Spelling::telling;
  const bool whole = size == std::round(size);
  if (whole && value > -9 && value < 9)
    return value < 0 || value >= 7 ? Spelling::companion : Spelling::ordinary;
  double ones = 1;
  for (int digits = 2; digits <= kMostDigits; ++digits) {
    ones = 10 * ones + 1;
    const double nines = 9 * ones;
    if (size == nines || size == 8 * ones || size == 7 * ones)
      return size > 88 || value < 0 ? Spelling::telling : Spelling::companion;
    if (whole && size < nines && size > nines - kLongestRun)
      return Spelling::companion;
    for (int decimals = 1; decimals <= kMostDecimals && !whole; ++decimals) {
      const double code = nines + 1 - std::pow(10, -decimals);
      if (std::abs(size - code) < kSinglePrecision * code)
        return Spelling::telling;
    }
  }
  return Spelling::ordinary;
}

Spelling spelling_of(double value, Notation notation) {
  return notation.day > 0 ? spelling_of_day(value / notation.day)
                          : spelling_of_number(value);
}

// Values `first` to `next` - 1 of a tail, set against those further in.
class Suspects {
 public:
  Suspects(const Tail& tail, std::size_t first, std::size_t next, double step)
      : tail_(tail),
        next_(next),
        rest_(tail.size() - next),
        alone_(next == first + 1),
        step_(step),
        gap_(tail.gap(next - 1)) {
    for (std::size_t i = first; i < next; ++i)
      count_ = std::max(count_, tail.count(i));
    const std::size_t last = std::min(next + kGapsCompared, tail.size() - 1);
    for (std::size_t i = next; i < last; ++i) {
      usual_gap_ = std::max(usual_gap_, tail.gap(i));
      usual_count_ = std::max(usual_count_, tail.count(i));
    }
  }

  bool are_codes(Spelling spelling) const {
    if (spelling == Spelling::telling)
      return are_far() || are_heaped() || (alone_ && is_coincidence());
    const double value = tail_.value(next_ - 1);
    if (value > 0) return are_far() && count_ >= kFewestRepeats;
    const bool below_the_rest = value < tail_.value(next_);
    if (!below_the_rest || tail_.value(next_) < 0)
      return value < 0 && value != -1 && are_far();
    return value < 0 ? are_wrongly_negative() : is_impossible_zero();
  }

 private:
  bool are_far() const {
    const double middle = tail_.value(next_ + rest_ / 2);
    return gap_ > kChasm * usual_gap_ && gap_ >= tail_.beyond(next_, middle);
  }

  bool are_heaped() const { return dwarfs(count_, usual_count_, kTowering); }

  bool is_coincidence() const {
    // Among unrounded amounts, any whole number is odd.
    const double next = tail_.value(next_);
    if (step_ == 0 && rest_ >= kFewestBesideZero && next != std::round(next))
      return true;
    return gap_ > kWider * usual_gap_ &&
           (gap_ > kManyPlaces * step_ || count_ > 2 * usual_count_);
  }

  bool are_wrongly_negative() const {
    if (are_far()) return true;
    if (rest_ < kFewestBesideNegative) return false;
    if (gap_ > kWider * step_) {
      if (!alone_)
        return count_ >= kFewestRepeats &&
               count_ * (gap_ - step_) > kEmptyPlaces * step_;
      return count_ >= kFewestRepeats || count_ * gap_ > kEmptyPlaces * step_ ||
             tail_.count(next_) > kCrowdedEnd * count_;
    }
    if (rest_ == kFewestBesideNegative || !alone_) return false;
    // -1 runs on from 0, 1, 2. A tail would go on falling as it has, and would
    // not drop from its very peak.
    const double zeros = tail_.count(next_);
    const double ones = tail_.count(next_ + 1);
    const double fall = std::min((zeros + std::sqrt(zeros)) / ones, 1.0);
    if (dwarfs(count_, (zeros + 1) * fall, 2)) return true;
    return rest_ > kGapsCompared && zeros == usual_count_ &&
           dwarfs(zeros, count_, kTowering);
  }

  bool is_impossible_zero() const {
    if (rest_ < kFewestBesideZero || gap_ <= kWider * step_) return false;
    double aside = 0;
    for (std::size_t i = 0; i < next_; ++i) aside += tail_.count(i);
    double rows = 0;
    for (std::size_t i = next_; i < tail_.size(); ++i) rows += tail_.count(i);
    if (count_ > kMostZeros * (rows + count_)) return false;
    const double median = tail_.value_past(aside + rows / 2);
    for (const Clearance clear : kClearances) {
      if (tail_.value_past(aside + clear.rows * rows) < clear.median * median)
        return false;
    }
    return are_far() || dwarfs(count_, tail_.count(next_), kTowering) ||
           (count_ > 1 && gap_ > 2 * usual_gap_);
  }

  const Tail& tail_;
  std::size_t next_;
  std::size_t rest_;
  bool alone_;
  double step_;
  double gap_;
  double count_ = 0;
  double usual_gap_ = 0;
  double usual_count_ = 0;
};

// How many of the outermost values are codes. They go a run at a time, so that
// -999 does not hide -1.
std::size_t count_codes(const Tail& tail, double step, Notation notation) {
  std::size_t found = 0;
  Spelling best = Spelling::ordinary;
  for (std::size_t next = 1;
       next + 2 <= tail.size() && next <= found + kLongestRun; ++next) {
    const double value = tail.value(next - 1);
    const Spelling spelling = spelling_of(value, notation);
    // 0 is an ordinary value beside a negative code.
    if (spelling == Spelling::ordinary || (value == 0 && next > found + 1))
      break;
    best = std::max(best, spelling);
    if (best > Spelling::companion &&
        Suspects(tail, found, next, step).are_codes(best)) {
      found = next;
      best = Spelling::ordinary;
    }
  }
  return found;
}

}  // namespace

bool is_spelt_as_code(double value, Notation notation) {
  return spelling_of(value, notation) == Spelling::telling;
}

std::vector<double> find_codes(const Tally& tally, double step,
                               Notation notation) {
  std::vector<double> codes;
  for (const Side side : {Side::lower, Side::upper}) {
    const Tail tail(tally, side);
    const std::size_t count = count_codes(tail, step, notation);
    for (std::size_t i = 0; i < count; ++i) codes.push_back(tail.value(i));
  }
  sort_unique(codes);
  return codes;
}

}  // namespace sandpile
