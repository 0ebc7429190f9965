#pragma once

#include <optional>

#include "core/sample/tally.h"

namespace sandpile {

// The whole tally of a large sample that takes only a few values, at the cost
// of one pass; nothing for any other sample.
std::optional<Tally> tally_if_few(const Rows& rows, const Engine& engine);

}  // namespace sandpile
