#include "core/base/engine.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace sandpile {

void Schedule::run(const std::function<void(bool)>& worker) {
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto guarded = [&](bool is_caller) {
    try {
      worker(is_caller);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(failure_mutex);
      // The caller's exception may be an interrupt, which must not be lost.
      if (!failure || is_caller) failure = std::current_exception();
      stopped_ = true;
    }
  };

  const std::size_t workers = std::min(engine_.threads, blocks_.count());
  std::vector<std::thread> helpers;
  helpers.reserve(workers);
  for (std::size_t i = 1; i < workers; ++i) {
    try {
      helpers.emplace_back(guarded, false);
    } catch (const std::system_error&) {
      break;  // Fewer threads give the same result.
    }
  }
  guarded(true);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

std::optional<Block> Schedule::next(bool is_caller) {
  const std::size_t count = blocks_.count();
  if (is_caller && next_ < count) {
    engine_.poll(static_cast<double>(next_) / static_cast<double>(count));
  }
  const std::size_t index = next_++;
  if (stopped_ || index >= count) return std::nullopt;
  const std::size_t begin = index * blocks_.size;
  return Block{index, begin, std::min(begin + blocks_.size, blocks_.total)};
}

}  // namespace sandpile
