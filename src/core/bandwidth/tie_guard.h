#pragma once

#include <cstdint>
#include <functional>

#include "core/bandwidth/selection.h"

namespace sandpile {

using Selector = std::function<Selection(const Problem&)>;

// A selector that looks at pairs of points takes tied values for infinitely
// narrow peaks, and shrinks the bandwidth to show them.
enum class TiePolicy : std::uint8_t {
  ignore,   // The selector has one answer, and no such failure.
  guard,    // Keep to its definition unless the answer has collapsed.
  discount  // Always answer as for the same data without ties.
};

Selection select_despite_ties(const Selector& select, TiePolicy policy,
                              const Problem& problem);

}  // namespace sandpile
