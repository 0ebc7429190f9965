#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>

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

  // Runs `step` once it has run for every earlier block.
  void in_turn(const Block& block, const std::function<void()>& step);

 private:
  const Engine& engine_;
  Blocks blocks_;
  std::atomic<std::size_t> next_{0};
  std::atomic<bool> stopped_{false};
  std::atomic<std::size_t> turn_{0};
};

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

// As for_each_block(), and after each block calls drain(state), one at a time
// and in block order. It must leave `state` empty for the next block.
template <class MakeState, class Work, class Drain>
void reduce_blocks(const Engine& engine, Blocks blocks, MakeState make_state,
                   Work work, Drain drain) {
  Schedule schedule(engine, blocks);
  schedule.run([&](bool is_caller) {
    auto state = make_state();
    while (const auto block = schedule.next(is_caller)) {
      work(state, *block);
      schedule.in_turn(*block, [&] { drain(state); });
    }
  });
}

}  // namespace sandpile
