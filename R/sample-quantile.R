#' Sample quantiles
#'
#' The nine types of [stats::quantile()], found by selection: with no sort and
#' no copy of the data. Infinite values are kept.
#'
#' Type 6, the default, interpolates the order statistics at rank
#' \eqn{(n + 1) p}; R's own default is type 7. With sampling weights, each type
#' names a rank \eqn{r} among Kish's \eqn{n}, and the quantile is the mean of
#' the inverse ECDF from \eqn{(r - 1) / n} to \eqn{r / n} (types 1 to 3 read it
#' at one point). Quantiles never decrease in \eqn{p}, and run from the minimum
#' at 0 to the maximum at 1.
#'
#' @inheritParams sandpile-data
#' @param probs A numeric vector of probabilities.
#' @param type A whole number from 1 to 9.
#' @returns A vector named with percentages; `NA` if there are no values.
#' @examples
#' sample_quantile(midterm)
#' sample_quantile(1:3, 0.5, weights = c(1, 1, 5), weight_type = "frequency")
#' @export
sample_quantile <- function(x, probs = 0:4 / 4, type = 6, ..., weights = NULL,
                            weight_type = c("sampling", "frequency"),
                            na.rm = FALSE) {
  check_no_dots(...)
  probs <- check_probabilities(probs, "probs", allow_na = TRUE)
  type <- check_quantile_type(type)
  sample <- sample_or_sketch(x, weights, weight_type, na.rm, "x")
  result <- probs
  known <- !is.na(probs)
  result[known] <- quantiles_of(sample, probs[known], type)
  if (is_sketch(x)) {
    attr(result, "error_bound") <- replace(
      probs, known, quantile_bounds(sample, probs[known], type)
    )
  }
  with_unit(stats::setNames(result, percent_names(probs)), sample$unit)
}

# The core's number for Tukey's hinges.
hinges_type <- 10L

#' @param hinges A flag: is `"hinges"` a choice?
#' @noRd
check_quantile_type <- function(type, hinges = FALSE) {
  if (hinges && rlang::is_string(type) && tolower(type) == "hinges") {
    return(hinges_type)
  }
  if (!is_number(type) || !type %in% 1:9) {
    fail_argument(
      type, "type", paste0("one of 1 to 9", if (hinges) ' or "hinges"')
    )
  }
  as.integer(type)
}

#' @param probs A double vector with no missing value.
#' @param keep_infinite A flag.
#' @noRd
quantiles_of <- function(sample, probs, type, keep_infinite = TRUE) {
  if (with_infinite(sample)$n == 0) {
    return(rep(NA_real_, length(probs)))
  }
  if (length(sample[["sketch"]]$lo) > 0) {
    return(as.vector(sketch_quantiles(sample, probs, type, keep_infinite)))
  }
  run_core(cpp_quantiles, sample, probs, type, keep_infinite)
}

quantile_bounds <- function(sample, probs, type) {
  if (!is_coarse(sample)) {
    return(0 * probs)
  }
  attr(sketch_quantiles(sample, probs, type, TRUE), "error_bound")
}
