#pragma once

#include "core/base/engine.h"
#include "core/base/numeric.h"

namespace sandpile {

// An engine for one stage of a longer job, whose loops report their progress as
// the `part` of the whole. It refers to `whole`, and lives no longer.
inline Engine stage_of(const Engine& whole, Interval part) {
  return {whole.threads, whole.simd, [&whole, part](double done) {
            whole.poll(part.lo + done * part.width());
          }};
}

// For a stage of many loops, each of which would send the progress back.
inline Engine stage_at(const Engine& whole, double done) {
  return stage_of(whole, {done, done});
}

}  // namespace sandpile
