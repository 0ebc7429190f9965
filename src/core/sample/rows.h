#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/sample/column.h"

namespace sandpile {

constexpr std::size_t kBatchSize = 512;

template <class T>
struct alignas(64) BatchArray : std::array<T, kBatchSize> {};

// A few finite values with positive weights. Both arrays can be read up to the
// next multiple of kMaxLanes, where they hold a repeated value and weights of
// 0.
struct Batch {
  const double* x;
  const double* w;  // Null if every weight is 1.
  std::size_t size;
  const double* upcoming;  // Worth prefetching: kBatchSize values long.

  double weight(std::size_t i) const { return w != nullptr ? w[i] : 1.0; }
};

struct BatchBuffer {
  BatchArray<double> x;
  BatchArray<double> w;

  // The first `size` rows as a batch.
  Batch padded(std::size_t size, bool weighted);
};

enum class Weighting : std::uint8_t {
  none,  // Any weights only say which rows are present.
  sampling,
  frequency
};

// Multiplies the weight of every row that has this value.
struct Thinning {
  double value;
  double factor;
};

// Thinned rows add up to a whole count only to within rounding, which depends
// on their order. A count this near a whole number is taken as whole.
constexpr double kCountSlack = 1e-6;

// The user's columns, and how to read them.
struct Rows {
  Column values;
  std::optional<Column> weights = std::nullopt;
  Weighting weighting = Weighting::none;
  double weight_scale = 1;  // Keeps sums of squared weights within range.
  bool clean = false;       // No row has to be left out.
  std::vector<Thinning> thinning = {};  // In increasing value.

  bool weighted() const {
    return weighting != Weighting::none || !thinning.empty();
  }

  Blocks blocks() const;

  // The weight to use for a row, from the one that the user gave.
  double weight_of(double value, double given) const;
  double weight_at(std::size_t row) const {
    return weight_of(values[row], weights ? (*weights)[row] : 1);
  }

  // The usable rows among `count`, at most kBatchSize, from `begin`.
  Batch read(std::size_t begin, std::size_t count, BatchBuffer& buffer) const;

  template <class Visit>
  void for_each_batch(const Block& block, Visit visit) const {
    BatchBuffer buffer;
    for (std::size_t i = block.begin; i < block.end; i += kBatchSize) {
      const Batch batch = read(i, std::min(kBatchSize, block.end - i), buffer);
      if (batch.size > 0) visit(batch);
    }
  }
};

}  // namespace sandpile
