#pragma once

#include <functional>

#include "core/sample/sample.h"

namespace sandpile {

// Sees each batch of finite rows once, on any thread, while the scan has it in
// the cache. That saves reading a long column from memory again.
using Onlooker = std::function<void(const Block&, const Batch&)>;

Sample scan(const Rows& rows, const Engine& engine, const Onlooker& onlooker);

}  // namespace sandpile
