#include "core/curves/bisect.h"

namespace sandpile {
namespace {

constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

// The place of `x` among all doubles, in which both zeros are one.
std::int64_t rank_of(double x) {
  const auto size = static_cast<std::int64_t>(bits_of(x) & ~kSignBit);
  return x < 0 ? -size : size;
}

// Halving the count of doubles, rather than the width, reaches an answer of
// exactly 0 as quickly as any other.
double halfway(Interval bracket) {
  const std::int64_t lo = rank_of(bracket.lo);
  const std::int64_t hi = rank_of(bracket.hi);
  const std::int64_t rank = lo / 2 + hi / 2 + (lo % 2 + hi % 2) / 2;
  const std::int64_t size = std::abs(rank);
  double x = 0;
  std::memcpy(&x, &size, sizeof x);
  return rank < 0 ? -x : x;
}

}  // namespace

std::vector<double> first_passing(const Tests& passes,
                                  std::vector<Interval> brackets) {
  while (true) {
    std::vector<double> tried;
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < brackets.size(); ++i) {
      const double x = halfway(brackets[i]);
      if (x > brackets[i].lo && x < brackets[i].hi) {
        tried.push_back(x);
        open.push_back(i);
      }
    }
    if (open.empty()) break;
    const std::vector<bool> passed = passes(tried, open);
    for (std::size_t k = 0; k < open.size(); ++k)
      (passed[k] ? brackets[open[k]].hi : brackets[open[k]].lo) = tried[k];
  }
  std::vector<double> firsts(brackets.size());
  for (std::size_t i = 0; i < firsts.size(); ++i) firsts[i] = brackets[i].hi;
  return firsts;
}

}  // namespace sandpile
