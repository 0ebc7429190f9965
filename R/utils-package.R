#' @section One pattern:
#' A `fit_*()` function returns an estimate, and the same verbs work on every
#' estimate: start with [fit_density()], and see [ddens()]. [sandpile-data] says
#' what counts as data, and how weights and missing values are treated.
#'
#' @section Options:
#' * `sandpile.threads`: the number of threads; 2 by default, or 1 on one core.
#'   Results do not depend on it.
#' * `sandpile.simd`: `FALSE` forces the baseline code. `"avx2"` or `"avx512"`
#'   names the widest vector instructions that may be used.
#' * `sandpile.progress`: whether work that takes over two seconds shows a
#'   progress bar. By default it does in an interactive session; it never
#'   does in a knitted document.
#'
#' @section Conditions:
#' Errors inherit from `sandpile_error` and warnings from `sandpile_warning`.
#' Each has a subclass for its cause, such as `sandpile_error_constant` or
#' `sandpile_warning_missing`.
#'
#' @keywords internal
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
#' @useDynLib sandpile, .registration = TRUE
"_PACKAGE"

# Settings, and facts that the core is asked for once, when the package loads.
the <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  the$default_threads <- max(1L, min(2L, cpp_core_count()))
  the$progress_delay <- 2
  the$kernels <- cpp_kernels()
  the$corrections <- cpp_boundary_corrections()
  the$bin_rules <- cpp_bin_rules()
  the$bandwidth_methods <- cpp_bandwidth_methods()
  the$matrix_methods <- cpp_matrix_methods()
}
