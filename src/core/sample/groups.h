#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/rows.h"

namespace sandpile {

// Numbers the distinct bit patterns from 1, in the order that they first come,
// and writes each key's number to `codes`. Returns where each first comes.
// `Bits` is std::uint32_t or std::uint64_t: the width of a key.
template <class Bits>
std::vector<std::size_t> number_keys(const void* keys, Span<std::int32_t> codes,
                                     const Engine& engine);

// Rows in groups, each of which keeps its rows in their order.
class Groups {
 public:
  // One group, which is read in place.
  explicit Groups(const Rows& rows);
  // `codes` has each row's group, from 1 to `count`. The rows are copied.
  Groups(const Rows& rows, Span<const std::int32_t> codes, std::size_t count,
         const Engine& engine);

  std::size_t size() const { return starts_.size() - 1; }
  Rows operator[](std::size_t group) const;

  using Work =
      std::function<void(std::size_t group, const Rows&, const Engine&)>;

  // Small groups are shared among the threads, `rows_per_block` at a time. A
  // large one is given the whole engine, on the calling thread.
  void for_each(const Engine& engine, std::size_t rows_per_block,
                const Work& work) const;

 private:
  // Unlike a vector, these are not filled with zeros first.
  using Buffer = std::unique_ptr<double[]>;  // NOLINT(*-avoid-c-arrays)

  Buffer deal(const Column& column, Span<const std::int32_t> codes,
              const Engine& engine) const;

  Rows whole_;
  std::vector<std::size_t> starts_;
  Buffer values_;
  Buffer weights_;
};

}  // namespace sandpile
