#include "core/base/engine.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#ifdef __GLIBC__
#include <pthread.h>
#include <sched.h>
#endif

namespace sandpile {
namespace {

// After a pause, as at the console, Linux starts a thread on its creator's core
// and leaves it waiting there for milliseconds. It must not have ended yet.
void move_to_another_core([[maybe_unused]] std::thread& thread) {
#ifdef __GLIBC__
  cpu_set_t allowed;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(here, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) ==
      0)
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
}

}  // namespace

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
  std::mutex starting;
  {
    const std::lock_guard<std::mutex> lock(starting);
    for (std::size_t i = 1; i < workers; ++i) {
      try {
        helpers.emplace_back([&] {
          guarded(false);
          const std::lock_guard<std::mutex> outlive_start(starting);
        });
      } catch (const std::exception&) {
        break;  // Fewer threads give the same result.
      }
      move_to_another_core(helpers.back());
    }
  }
  guarded(true);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

bool Schedule::goes_on(bool is_caller) const {
  const std::size_t count = blocks_.count();
  if (is_caller && next_ < count)
    engine_.poll(static_cast<double>(next_) / static_cast<double>(count));
  return !stopped_;
}

std::optional<Block> Schedule::next(bool is_caller) {
  if (!goes_on(is_caller)) return std::nullopt;
  const std::size_t index = next_++;
  if (index >= blocks_.count()) return std::nullopt;
  const std::size_t begin = index * blocks_.size;
  return Block{index, begin, std::min(begin + blocks_.size, blocks_.total)};
}

}  // namespace sandpile
