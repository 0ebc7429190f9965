#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "core/base/simd.h"

namespace sandpile {

// What a computation may use.
struct Engine {
  std::size_t threads = 1;
  Simd simd = Simd::baseline;
  // Called between blocks, on the calling thread only, with the share of the
  // current loop that is done. It throws to stop the work.
  std::function<void(double)> poll = [](double /*done*/) {};
};

struct Block {
  std::size_t index;
  std::size_t begin;
  std::size_t end;
};

// [0, total) cut into runs of `size`. The cuts never depend on the number of
// threads, so neither do results.
struct Blocks {
  std::size_t total;
  std::size_t size;

  std::size_t count() const { return (total + size - 1) / size; }
};

// Hands out blocks to the workers of one loop.
class Schedule {
 public:
  Schedule(const Engine& engine, Blocks blocks)
      : engine_(engine), blocks_(blocks) {}

  // Runs `worker` on this thread and, if there are blocks enough, on others.
  // The first exception stops them all and is thrown again here.
  void run(const std::function<void(bool is_caller)>& worker);

  std::optional<Block> next(bool is_caller);

  // False once the loop has been stopped. The calling thread polls first.
  bool goes_on(bool is_caller) const;

 private:
  const Engine& engine_;
  Blocks blocks_;
  std::atomic<std::size_t> next_{0};
  std::atomic<bool> stopped_{false};
};

// Calls work(i) for each i in order, on the calling thread.
template <class Work>
void for_each_index(const Engine& engine, std::size_t count, Work work) {
  constexpr std::size_t kBetweenPolls = 1 << 16;
  for (std::size_t begin = 0; begin < count; begin += kBetweenPolls) {
    if (begin > 0)
      engine.poll(static_cast<double>(begin) / static_cast<double>(count));
    const std::size_t end = std::min(begin + kBetweenPolls, count);
    for (std::size_t i = begin; i < end; ++i) work(i);
  }
}

// Calls work(state, block) for each block, with one `state` for each worker.
template <class MakeState, class Work>
void for_each_block(const Engine& engine, Blocks blocks, MakeState make_state,
                    Work work) {
  Schedule schedule(engine, blocks);
  schedule.run([&](bool is_caller) {
    auto state = make_state();
    while (const auto block = schedule.next(is_caller)) work(state, *block);
  });
}

template <class Work>
void for_each_block(const Engine& engine, Blocks blocks, Work work) {
  Schedule schedule(engine, blocks);
  schedule.run([&](bool is_caller) {
    while (const auto block = schedule.next(is_caller)) work(*block);
  });
}

// The partial results of a loop's blocks, drained in block order. One that is
// ready early is left here, so that its worker can go on to another block.
template <class State>
class Partials {
 public:
  // An empty state that has been used before, or null.
  std::unique_ptr<State> reuse() {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (spare_.empty()) return nullptr;
    std::unique_ptr<State> state = std::move(spare_.back());
    spare_.pop_back();
    return state;
  }

  template <class Drain>
  void hand_in(const Block& block, std::unique_ptr<State> state, Drain drain) {
    std::unique_lock<std::mutex> lock(mutex_);
    ready_[block.index] = std::move(state);
    // While a state is being drained, no other worker finds its turn here.
    while (auto next = ready_.extract(drained_)) {
      lock.unlock();
      drain(*next.mapped());
      lock.lock();
      spare_.push_back(std::move(next.mapped()));
      ++drained_;
    }
  }

  std::size_t drained() const { return drained_; }

 private:
  std::mutex mutex_;
  std::map<std::size_t, std::unique_ptr<State>> ready_;
  std::vector<std::unique_ptr<State>> spare_;
  std::atomic<std::size_t> drained_{0};
};

// Calls work(state, block) for each block, and then drain(state), one at a time
// and in block order. It must leave `state` empty for another block.
template <class MakeState, class Work, class Drain>
void reduce_blocks(const Engine& engine, Blocks blocks, MakeState make_state,
                   Work work, Drain drain) {
  using State = decltype(make_state());
  // Bounds the states in memory while one worker is held up.
  const std::size_t most_waiting = engine.threads + 2;
  Schedule schedule(engine, blocks);
  Partials<State> partials;
  schedule.run([&](bool is_caller) {
    while (const auto block = schedule.next(is_caller)) {
      // Waking a thread that slept can take longer than the wait would.
      while (block->index >= partials.drained() + most_waiting) {
        if (!schedule.goes_on(is_caller)) return;
        std::this_thread::yield();
      }
      std::unique_ptr<State> state = partials.reuse();
      if (!state) state = std::make_unique<State>(make_state());
      // A stopped loop's states come back undrained.
      if (!schedule.goes_on(is_caller)) return;
      work(*state, *block);
      partials.hand_in(*block, std::move(state), [&](State& ready) {
        if (schedule.goes_on(is_caller)) drain(ready);
      });
    }
  });
}

}  // namespace sandpile
