#pragma once

// Where EM starts. The tables are centred and scaled.

#include <cstddef>

#include "core/base/random.h"
#include "core/mixture/gaussians.h"

namespace sandpile {

// `count` rows, one from each equal slice of the shares.
OwnedTable stratified_rows(const Table& table, std::size_t count,
                           const Random& random);

// `k` centres drawn far apart (Arthur and Vassilvitskii's k-means++), each with
// the rows nearest to it, and then moved by `refinements` rounds of k-means.
Mixture random_start(const Table& table, std::size_t k, int refinements,
                     const Random& random, const Engine& engine);

// The mixture with one component cut in two, across its longest axis.
Mixture split_start(const Mixture& mixture, std::size_t component);

}  // namespace sandpile
