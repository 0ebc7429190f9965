#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/bins/problem.h"

namespace sandpile {

// What a rule needs of the data, or does with them.
enum class RuleKind : std::uint8_t {
  plain,
  cube_root,  // Its n^(-1/3) becomes n^(-1/(d + 2)) in d dimensions.
  every_row   // A sketch will not do, unless it kept every value and count.
};

struct BinRule {
  const char* name;
  Bins (*choose)(const BinProblem&);
  RuleKind kind;
  std::vector<std::string> takes;  // The arguments that may be given with it.
};

const std::vector<BinRule>& all_bin_rules();

// The bins of a sample with at least one finite value. Throws BinRefusal, and
// std::invalid_argument for an unknown rule.
Bins choose_bins(const Sample& sample, const std::optional<SketchRuns>& sketch,
                 const BinRequest& request, const Engine& engine);

}  // namespace sandpile
