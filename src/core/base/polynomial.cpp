#include "core/base/polynomial.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {

Polynomial product(const Polynomial& a, const Polynomial& b) {
  Polynomial result(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return result;
}

Polynomial derivative(const Polynomial& polynomial) {
  Polynomial result(std::max<std::size_t>(polynomial.size(), 2) - 1);
  for (std::size_t k = 1; k < polynomial.size(); ++k) {
    result[k - 1] = static_cast<double>(k) * polynomial[k];
  }
  return result;
}

Polynomial integral(const Polynomial& polynomial) {
  Polynomial result(polynomial.size() + 1);
  for (std::size_t k = 1; k < result.size(); ++k) {
    result[k] = polynomial[k - 1] / static_cast<double>(k);
  }
  return result;
}

Polynomial approximate(const std::function<double(double)>& f, Interval range) {
  constexpr std::size_t kTerms = 20;
  std::vector<double> chebyshev(kTerms);
  for (std::size_t i = 0; i < kTerms; ++i) {
    const double angle = kPi * (static_cast<double>(i) + 0.5) / kTerms;
    const double value =
        f(range.middle() + std::cos(angle) * range.width() / 2);
    for (std::size_t k = 0; k < kTerms; ++k) {
      chebyshev[k] += value * std::cos(static_cast<double>(k) * angle) *
                      (k == 0 ? 1 : 2) / kTerms;
    }
  }
  while (chebyshev.size() > 1 && std::abs(chebyshev.back()) < 1e-14)
    chebyshev.pop_back();

  Polynomial result(chebyshev.size());
  Polynomial previous;
  Polynomial current = {1};
  for (std::size_t k = 0; k < chebyshev.size(); ++k) {
    for (std::size_t j = 0; j <= k; ++j) result[j] += chebyshev[k] * current[j];
    Polynomial next = product(current, {0, (k == 0 ? 2 : 4) / range.width()});
    for (std::size_t j = 0; j < previous.size(); ++j) next[j] -= previous[j];
    previous = std::exchange(current, std::move(next));
  }
  return result;
}

}  // namespace sandpile
