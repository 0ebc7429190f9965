#pragma once

#include <type_traits>

#include "glue.h"

namespace sandpile::glue {

// For each of `items` but the NULLs, wraps the result of the task that
// `prepare` makes from it and its place. Tasks run on any thread, with the
// engine that they are given. One that throws gives NULL: R meets the
// fault again, and words it.
template <class Prepare, class Wrap>
Rcpp::List in_parallel(const Rcpp::List& items, const Engine& engine,
                       const Prepare& prepare, const Wrap& wrap) {
  // Few enough that their curves are still in the cache when R copies them.
  constexpr R_xlen_t kAtOnce = 128;
  using Task = std::invoke_result_t<Prepare, Rcpp::List, R_xlen_t>;
  using Result = std::invoke_result_t<Task, Engine>;
  const Engine alone{1, engine.simd};
  const R_xlen_t count = items.size();
  Rcpp::List wrapped(count);
  for (R_xlen_t begin = 0; begin < count; begin += kAtOnce) {
    std::vector<R_xlen_t> places;
    std::vector<Task> tasks;
    for (R_xlen_t i = begin; i < std::min(begin + kAtOnce, count); ++i) {
      if (Rf_isNull(items[i])) continue;
      places.push_back(i);
      tasks.push_back(prepare(items[i], i));
    }
    Engine shared = engine;
    shared.poll = [&](double /*done*/) {
      engine.poll(static_cast<double>(begin) / static_cast<double>(count));
    };
    std::vector<std::optional<Result>> results(tasks.size());
    for_each_block(shared, Blocks{tasks.size(), 1}, [&](const Block& block) {
      try {
        results[block.index] = tasks[block.index](alone);
      } catch (const std::exception&) {
        results[block.index].reset();
      }
    });
    for (std::size_t k = 0; k < results.size(); ++k) {
      if (results[k]) wrapped[places[k]] = wrap(*results[k]);
    }
  }
  return wrapped;
}

}  // namespace sandpile::glue
