#pragma once

#include "core/sample/pages.h"
#include "glue.h"

namespace sandpile::glue {

// A vector that the caller will fill, and that may be as long as the data.
inline Rcpp::NumericVector long_vector(std::size_t size) {
  Rcpp::NumericVector vector = Rcpp::no_init(static_cast<R_xlen_t>(size));
  prefer_large_pages(vector.begin(), size * sizeof(double));
  return vector;
}

}  // namespace sandpile::glue
