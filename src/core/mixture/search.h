#pragma once

#include <cstddef>
#include <vector>

#include "core/base/random.h"
#include "core/mixture/em.h"
#include "core/multivariate/joint_sample.h"

namespace sandpile {

struct MixtureRequest {
  std::vector<std::size_t> sizes;  // The numbers of components, increasing.
  Form form;
  std::size_t starts;     // How many are random, for each size.
  double least_variance;  // As a share of a column's squared robust scale.
};

// The best fit that was found of one size.
struct MixtureFit {
  Mixture
      mixture;  // In the data's units, by increasing mean of the first column.
  double log_likelihood;
  double bic;
  bool converged;
  bool floored;     // Some variance is at the least allowed.
  bool degenerate;  // Some component has next to no rows.
};

struct MixtureSearch {
  std::size_t distinct_rows;     // Among those on which starts are tried.
  std::vector<MixtureFit> fits;  // For each size that is no more than that.
  std::size_t chosen = 0;        // The least BIC, if possible not degenerate.
};

// No column may be constant.
MixtureSearch search_mixtures(const JointSample& sample,
                              const MixtureRequest& request,
                              const Random& random, const Engine& engine);

std::size_t free_parameters(std::size_t k, std::size_t columns, Form form);

}  // namespace sandpile
