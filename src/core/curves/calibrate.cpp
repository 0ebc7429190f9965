#include "core/curves/calibrate.h"

#include <numeric>

#include "core/base/numeric.h"
#include "core/curves/vectorised.h"

namespace sandpile {
namespace {

// Up to this many strays, and a quarter of the data, do not hide one another.
constexpr double kMostStrays = 20;
// Few enough gaps to follow the tail's changing shape. From 5 to 12 give much
// the same error rates on normal, skewed and heavy-tailed samples.
constexpr std::size_t kGaps = 8;

class Ranks {
 public:
  Ranks(Span<const double> scores, Span<const double> shares)
      : scores_(scores), through_(shares.size()) {
    std::partial_sum(shares.begin(), shares.end(), through_.begin());
  }

  double share_up_to(double score) const {
    const auto passed =
        std::upper_bound(scores_.begin(), scores_.end(), score) -
        scores_.begin();
    return passed == 0 ? 0 : through_[passed - 1] / through_.back();
  }

  double score_at(double share) const {
    return scores_[std::lower_bound(through_.begin(), through_.end() - 1,
                                    share) -
                   through_.begin()];
  }

 private:
  Span<const double> scores_;
  std::vector<double> through_;
};

// The lowest scores, on a scale where their tail is about exponential: the
// logarithm of how far they are under the median.
class LowTail {
 public:
  LowTail(const Ranks& ranks, double size) : size_(size) {
    const double finite = ranks.share_up_to(std::numeric_limits<double>::max());
    median_ = ranks.score_at(finite / 2);
    const auto last =
        static_cast<std::size_t>(std::min(kMostStrays, finite * size / 4));
    for (std::size_t i = 0; i <= last + kGaps; ++i)
      scores_.push_back(ranks.score_at((static_cast<double>(i) + 0.5) / size));
    chances_.resize(last + 1, ranks.share_up_to(scores_[last] + kHeightError));
    for (std::size_t i = last; i-- > 0;) {
      chances_[i] = holds(scores_[i]) ? chance(scores_[i]) : chances_[i + 1];
    }
  }

  bool holds(double score) const {
    return score + kHeightError < scores_[chances_.size() - 1];
  }

  // A gap times its rank is exponential (Renyi). With its mean estimated from
  // the gaps above, as in Hill's estimator, the chance of a wider one is
  // Lomax's. One imagined gap of 1 speaks for scores that are all tied.
  double chance(double score) const {
    std::size_t next = 0;
    while (scores_[next] <= score + kHeightError) ++next;
    double gaps = 1;
    double total = 1;
    for (std::size_t i = next; i < next + kGaps; ++i) {
      const double gap = depth(scores_[i]) - depth(scores_[i + 1]);
      total += static_cast<double>(i + 1) * gap;
      if (gap > kHeightError) ++gaps;
    }
    const double gap = depth(score) - depth(scores_[next]);
    const auto rank = static_cast<double>(next + 1);
    return std::min(chances_[next],
                    rank / size_ * std::pow(1 + gap / total, -gaps));
  }

 private:
  double depth(double score) const {
    return score < median_ ? std::log1p(median_ - score) : 0;
  }

  double size_;
  double median_ = 0;
  std::vector<double> scores_;
  std::vector<double> chances_;
};

}  // namespace

std::vector<double> chances_of_lower(Span<const double> wanted,
                                     Span<const double> scores,
                                     Span<const double> shares, double size) {
  const Ranks ranks(scores, shares);
  const LowTail tail(ranks, size);
  std::vector<double> chances(wanted.begin(), wanted.end());
  for (double& value : chances) {
    if (std::isnan(value)) continue;
    value = tail.holds(value) ? tail.chance(value)
                              : ranks.share_up_to(value + kHeightError);
  }
  return chances;
}

}  // namespace sandpile
