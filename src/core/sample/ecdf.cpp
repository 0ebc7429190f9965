#include "core/sample/ecdf.h"

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "core/sample/sorted_runs.h"

namespace sandpile {
namespace {

constexpr std::size_t kStepsInBlock = 1 << 17;

void check_room(std::size_t steps, Span<double> values) {
  if (steps > values.size())
    throw std::invalid_argument("the sample has more rows than it says");
}

// The distinct values so far, and the weight at or below each.
struct Staircase {
  Span<double> values;
  Span<double> heights;
  std::size_t size = 0;

  // A tie overwrites its step, so there is no branch to mispredict.
  template <class Row>
  void climb(Span<const Row> rows) {
    check_room(size + rows.size(), values);
    std::size_t steps = size;
    double last = steps > 0 ? values[steps - 1] : kNaN;
    double height = steps > 0 ? heights[steps - 1] : 0;
    for (const Row row : rows) {
      steps += static_cast<std::size_t>(row.x != last);
      values[steps - 1] = last = row.x;
      heights[steps - 1] = height += row.weight();
    }
    size = steps;
  }

  void climb(double value, double weight) {
    const WeightedRow row{value, weight};
    if (weight > 0) climb<WeightedRow>({&row, 1});
  }
};

Span<PlainRow> as_plain_rows(Span<double> values, std::size_t from) {
  static_assert(sizeof(PlainRow) == sizeof(double));
  return {reinterpret_cast<PlainRow*>(values.begin() + from),
          values.size() - from};
}

struct SortedValues {
  Span<const PlainRow> rows;
  bool tied;
};

// Sorts into the values that follow the last step. The heights there have yet
// to be written, so their memory serves as the sort's own.
SortedValues sort_values(const Rows& rows, const Staircase& stairs,
                         const Engine& engine) {
  PlainRow* const sorted = as_plain_rows(stairs.values, stairs.size).begin();
  std::size_t count = 0;
  bool tied = false;
  const auto equal = [](PlainRow a, PlainRow b) { return a.x == b.x; };
  const auto keep = [&](Span<const PlainRow> run) {
    check_room(stairs.size + count + run.size(), stairs.values);
    PlainRow* const last = sorted + (count > 0 ? count - 1 : 0);
    PlainRow* const end = std::copy(run.begin(), run.end(), sorted + count);
    tied = tied || std::adjacent_find(last, end, equal) != end;
    count += run.size();
  };
  for_each_sorted_run<PlainRow>(rows, engine, keep,
                                as_plain_rows(stairs.heights, stairs.size));
  return {{sorted, count}, tied};
}

// Sets each share to height(i) / total.
template <class Height>
void write_shares(Span<double> shares, double total, const Engine& engine,
                  Height height) {
  for_each_block(engine, Blocks{shares.size(), kStepsInBlock},
                 [&](const Block& block) {
                   dispatch(engine.simd, [=](auto lanes) SANDPILE_VECTOR_CODE {
                     using L = decltype(lanes);
                     std::size_t i = block.begin;
                     for (; i + L::count <= block.end; i += L::count) {
                       typename L::Doubles heights{};
#pragma GCC unroll 8
                       for (std::size_t k = 0; k < L::count; ++k)
                         heights[k] = height(i + k);
                       L::store(&shares[i], heights / total);
                     }
                     for (; i < block.end; ++i) shares[i] = height(i) / total;
                   });
                 });
}

}  // namespace

std::size_t most_steps(const Sample& sample) {
  std::size_t steps = sample.rows.values.size();
  if (!sample.rows.clean && sample.finite.rows < static_cast<double>(steps))
    steps = static_cast<std::size_t>(sample.finite.rows);
  if (sample.minus_infinity.weight > 0) ++steps;
  if (sample.plus_infinity.weight > 0) ++steps;
  return steps;
}

std::size_t write_ecdf(const Sample& sample, Span<double> values,
                       Span<double> shares, const Engine& engine) {
  const double below = sample.minus_infinity.weight;
  const double above = sample.plus_infinity.weight;
  Staircase stairs{values, shares};
  stairs.climb(-kInfinity, below);
  if (sample.rows.weighted()) {
    for_each_sorted_run<WeightedRow>(sample.rows, engine,
                                     [&](auto run) { stairs.climb(run); });
  } else {
    const auto [sorted, tied] = sort_values(sample.rows, stairs, engine);
    if (!tied && below + above == 0) {
      // Every step is one row high, so there is no running sum to wait for.
      write_shares(
          {shares.begin(), sorted.size()}, static_cast<double>(sorted.size()),
          engine, [](std::size_t i) {
            return static_cast<double>(static_cast<std::int64_t>(i) + 1);
          });
      return sorted.size();
    }
    // One thread, since each step follows the last.
    const Engine in_order{1, engine.simd, engine.poll};
    for_each_block(in_order, Blocks{sorted.size(), kStepsInBlock},
                   [&stairs, first = sorted.begin()](const Block& block) {
                     stairs.climb<PlainRow>(
                         {first + block.begin, block.end - block.begin});
                   });
  }
  stairs.climb(kInfinity, above);
  if (stairs.size > 0) {
    write_shares({shares.begin(), stairs.size}, shares[stairs.size - 1], engine,
                 [shares](std::size_t i) { return shares[i]; });
  }
  return stairs.size;
}

}  // namespace sandpile
