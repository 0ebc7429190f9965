#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/base/matrix.h"
#include "core/base/random.h"
#include "core/kernels/kernel.h"
#include "core/multivariate/joint_sample.h"

namespace sandpile {

// Why a covariance has no inverse.
struct Singularity {
  std::size_t rows;
  std::vector<bool> dependent;  // For each column.
};

// A chosen bandwidth matrix, and how the choice went.
struct MatrixSelection {
  Matrix bandwidth;         // H, the kernel's covariance.
  std::string solver = {};  // The method whose answer "auto" took.
  Curve criterion = {};     // What was searched, against multiples of the sds.
  bool collapse_avoided = false;  // Ties alone would have given a tiny H.
  bool unsettled = false;         // The search ran out of steps.
  std::optional<Singularity> singularity = {};  // It made "auto" diagonal.
  std::size_t scored_rows = 0;  // If cross-validation scored only so many.
  std::size_t far_rows = 0;     // Left out of cross-validation.
  bool has_collapsed = false;   // See MatrixProblem::collapse.
};

// How the hold-out method divides the data.
struct RandomSplits {
  std::size_t count = 0;
  double train = 0;
  Random random = {};
};

// What a selector is given. No column is constant, and unless H is to be
// diagonal or the method is "auto", none depends on the others.
struct MatrixProblem {
  const JointSample& sample;
  const Engine& engine;
  bool diagonal;
  RandomSplits splits = {};
  // A search gives up, with `has_collapsed`, once its best H is narrower
  // than this in some direction.
  std::optional<Matrix> collapse = {};

  MatrixProblem with(const JointSample& other) const {
    return {other, engine, diagonal, splits, collapse};
  }
};

std::vector<std::string> matrix_selector_names();

// Throws std::invalid_argument for an unknown method.
MatrixSelection select_matrix(const std::string& method, const Kernel& kernel,
                              const MatrixProblem& problem);

}  // namespace sandpile
