#include "core/mixture/expectation.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/vector_math.h"

namespace sandpile {
namespace {

// Rows at a time: few enough that every component's terms stay in the cache.
constexpr std::size_t kChunk = 128;
constexpr std::size_t kChunksInBlock = 64;  // Worth waking a thread for.

struct alignas(64) Chunk : std::array<double, kChunk> {};

class Accumulator {
 public:
  Accumulator(const Table& table, const std::vector<Component>& components)
      : table_(table),
        components_(components),
        d_(table.columns),
        x_(d_),
        offsets_(components.size() * d_),
        terms_(components.size()) {
    sums_.moments.resize(components.size() * (d_ + 1) * (d_ + 1));
  }

  void add(std::size_t begin, std::size_t count, Simd simd) {
    for (std::size_t j = 0; j < d_; ++j) {
      std::fill(std::copy_n(table_.column(j) + begin, count, x_[j].begin()),
                x_[j].end(), table_.column(j)[begin]);
    }
    if (table_.shares != nullptr) {
      std::copy_n(table_.shares + begin, count, shares_.begin());
    } else {
      shares_.fill(table_.share(0));
    }
    std::fill(shares_.begin() + count, shares_.end(), 0);
    dispatch(simd, [this](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      for (std::size_t c = 0; c < terms_.size(); ++c) log_terms<L>(c);
      memberships<L>();
      for (std::size_t c = 0; c < terms_.size(); ++c) add_moments<L>(c);
    });
  }

  void drain_into(Expectation& total) {
    total.mean_log_density += std::exchange(sums_.mean_log_density, 0);
    drain_sums(sums_.moments, total.moments);
  }

 private:
  template <class L>
  SANDPILE_VECTOR_FUNCTION void log_terms(std::size_t c) {
    using Doubles = typename L::Doubles;
    const std::size_t d = d_;
    const double* mean = components_[c].mean.data();
    const double* map = components_[c].map.data();
    const double log_peak = components_[c].log_peak;
    const Chunk* x = x_.data();
    Chunk* offsets = &offsets_[c * d];
    double* terms = terms_[c].data();
    for (std::size_t i = 0; i < kChunk; i += L::count) {
      Doubles distance{};
      for (std::size_t k = 0; k < d; ++k) {
        Doubles offset;
        L::load(offset, &x[k][i]);
        offset -= mean[k];
        L::store(&offsets[k][i], offset);
        Doubles z = offset * map[k * d + k];
        for (std::size_t j = 0; j < k; ++j) {
          L::load(offset, &offsets[j][i]);
          z += offset * map[j * d + k];
        }
        distance += z * z;
      }
      L::store(terms + i, log_peak - 0.5 * distance);
    }
  }

  // Turns the logarithms into memberships times shares.
  template <class L>
  SANDPILE_VECTOR_FUNCTION void memberships() {
    using Doubles = typename L::Doubles;
    const std::size_t count = terms_.size();
    Chunk* terms = terms_.data();
    Doubles score{};
    for (std::size_t i = 0; i < kChunk; i += L::count) {
      Doubles top;
      Doubles term;
      L::load(top, &terms[0][i]);
      for (std::size_t c = 1; c < count; ++c) {
        L::load(term, &terms[c][i]);
        top = term > top ? term : top;
      }
      Doubles sum{};
      for (std::size_t c = 0; c < count; ++c) {
        L::load(term, &terms[c][i]);
        term -= top;
        const auto counts = term > kLeastExponent / 2;
        exponentiate<L>(term);
        term = counts ? term : Doubles{};
        L::store(&terms[c][i], term);
        sum += term;
      }
      Doubles share;
      L::load(share, &shares_[i]);
      const Doubles scale = share / sum;
      for (std::size_t c = 0; c < count; ++c) {
        L::load(term, &terms[c][i]);
        L::store(&terms[c][i], term * scale);
      }
      take_logarithm<L>(sum);
      score += share * (top + sum);
    }
    sums_.mean_log_density += L::sum(score);
  }

  template <class L>
  SANDPILE_VECTOR_FUNCTION void add_moments(std::size_t c) {
    using Doubles = typename L::Doubles;
    const std::size_t size = d_ + 1;
    double* sums = &sums_.moments[c * size * size];
    const Chunk* offsets = &offsets_[c * d_];
    const double* terms = terms_[c].data();
    Chunk weighted;
    for (std::size_t j = 0; j < d_; ++j) {
      Doubles mass{};
      Doubles first{};
      Doubles second{};
      for (std::size_t i = 0; i < kChunk; i += L::count) {
        Doubles term;
        Doubles offset;
        L::load(term, terms + i);
        L::load(offset, &offsets[j][i]);
        mass += term;
        term *= offset;
        first += term;
        second += term * offset;
        L::store(&weighted[i], term);
      }
      if (j == 0) sums[0] += L::sum(mass);
      sums[j + 1] += L::sum(first);
      double* column = sums + (j + 1) * size + 1;
      column[j] += L::sum(second);
      for (std::size_t k = j + 1; k < d_; ++k)
        column[k] += dot<L>(weighted.data(), offsets[k].data(), kChunk);
    }
  }

  Chunk shares_{};
  const Table& table_;
  const std::vector<Component>& components_;
  std::size_t d_;
  std::vector<Chunk> x_;
  std::vector<Chunk> offsets_;
  std::vector<Chunk> terms_;
  Expectation sums_;
};

}  // namespace

Expectation expect(const Table& table, const std::vector<Component>& components,
                   const Engine& engine) {
  const std::size_t size = table.columns + 1;
  Expectation total{0, std::vector<double>(components.size() * size * size)};
  reduce_blocks(
      engine, Blocks{table.rows, kChunksInBlock * kChunk},
      [&] { return Accumulator(table, components); },
      [&](Accumulator& part, const Block& block) {
        for (std::size_t i = block.begin; i < block.end; i += kChunk)
          part.add(i, std::min(kChunk, block.end - i), engine.simd);
      },
      [&](Accumulator& part) { part.drain_into(total); });
  for (std::size_t c = 0; c < components.size(); ++c)
    mirror_lower_triangle(&total.moments[c * size * size], size);
  return total;
}

}  // namespace sandpile
