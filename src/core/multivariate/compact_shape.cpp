#include "core/multivariate/compact_shape.h"

#include <cmath>
#include <map>

namespace sandpile {

CompactShape::CompactShape(const Kernel& kernel) {
  const Expansion at_edge = kernel.density->expand(1, 0, 0);
  while (at_edge.coefficients.at(zeros_) == 0) ++zeros_;
  const auto height = [&](double u) {
    return kernel.value(u) / kernel.value(0);
  };
  side_ = approximate(height, {0, 1});
  quotient_ = approximate(
      [&](double u) { return height(u) / std::pow(1 - u, zeros_); }, {0, 1});
}

const CompactShape& CompactShape::of(const Kernel& kernel) {
  static const auto shapes = [] {
    std::map<const Kernel*, CompactShape> all;
    for (const Kernel& each : all_kernels()) {
      if (each.is_compact()) all.emplace(&each, CompactShape(each));
    }
    return all;
  }();
  return shapes.at(&kernel);
}

}  // namespace sandpile
