#pragma once

#include <functional>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/rows.h"
#include "core/sample/sort.h"

namespace sandpile {

template <class Row>
using RunVisitor = std::function<void(Span<const Row>)>;

// Hands the finite rows to `visit` in increasing value, some at a time, while
// they are still in the cache. Calls never overlap, but may come from any
// thread. `Row` is PlainRow or WeightedRow. The work needs room for every row:
// if `spare` has that much, it is overwritten and saves an allocation.
template <class Row>
void for_each_sorted_run(const Rows& rows, const Engine& engine,
                         const RunVisitor<Row>& visit,
                         Span<Row> spare = {nullptr, 0});

}  // namespace sandpile
