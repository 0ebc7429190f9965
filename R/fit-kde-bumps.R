# More bumps than this could not be told apart, so neighbours are merged.
most_bumps <- 300

#' Each value's term in the sum that defines a kernel density estimate
#' @returns A list of the points `x`, a matrix `y` with a column for each bump,
#'   and whether neighbouring values were `merged` into one.
#' @noRd
bumps_of <- function(fit) {
  inner <- fit$transformed %||% fit
  tally <- run_core(cpp_tally, inner$sample)
  size <- length(tally$values)
  each <- as.integer(ceiling(size / most_bumps))
  groups <- split(seq_len(size), (seq_len(size) - 1L) %/% each)
  # This one correction is not a sum over the data. It multiplies the plain
  # estimate, and so each plain term, by a factor that changes along the axis.
  nonlinear <- inner$boundary == "linear"
  if (nonlinear) inner$boundary <- "none"
  unscaled <- function(part) {
    if (is.null(fit$transformed)) fit <- part else fit$transformed <- part
    density_at(fit, fit$x, tails = FALSE) * unscaled_area(part)
  }
  terms <- map_columns(unname(groups), function(i) {
    share <- sum(tally$weights[i]) / sum(tally$weights)
    # On a bound, a value's own kernel may have no area.
    share * tryCatch(
      unscaled(refit(inner, tally$values[i], tally$weights[i])),
      sandpile_error_bounds = function(error) numeric(length(fit$x))
    )
  })
  factor <- if (nonlinear) {
    fit$y / pmax(rowSums(terms), .Machine$double.xmin)
  } else {
    1 / unscaled_area(inner)
  }
  list(x = fit$x, y = terms * factor, merged = size > most_bumps)
}

# Truncation scales each kernel by itself, which leaves the sum its area of 1.
unscaled_area <- function(fit) {
  if (fit$boundary == "truncate") 1 else run_core(cpp_kde_unscaled_area, fit)
}
