#' Compare estimates of the same data
#'
#' Scores each estimate by its cross-validated log-likelihood,
#' \eqn{\sum_i p_i \log f_{-i}(x_i)}, which does not reward hugging the data,
#' and counts the numbers that define it. See [outlier_scores()] for how a point
#' is left out. If an estimate has point masses beside its density, every
#' estimate is scored on the other values only.
#'
#' @param ... For `compare_fits()`, estimates or one list of them, whose names
#'   label them. For `plot()`, graphical parameters.
#' @param x A `sandpile_comparison`.
#' @param panels A flag: a panel for each estimate, on the same axes? By default
#'   curves are overlaid, and surfaces are not.
#' @inheritParams plot.sandpile_kde
#' @returns A `sandpile_comparison`, a list of the `fits` and a `table`, which
#'   `as.data.frame()` gives. It has each one's `cv_log_lik`; the number of
#'   points that are `unseen`, having density 0 once left out, which make that
#'   `-Inf`; and the numbers `stored`. `point_masses` has the values not scored.
#' @references
#' Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules,
#' prediction, and estimation. *Journal of the American Statistical
#' Association*, 102, 359--378.
#'
#' Stone, M. (1974). Cross-validatory choice and assessment of statistical
#' predictions. *Journal of the Royal Statistical Society B*, 36, 111--147.
#' @seealso [simulate_risk()] to compare estimators where the truth is known.
#' @examples
#' x <- faithful$eruptions
#' all <- compare_fits(fit_normal(x), fit_histogram(x), fit_kde(x))
#' all
#' plot(all)
#' plot(all, panels = TRUE)
#' @export
compare_fits <- function(...) {
  fits <- list(...)
  if (length(fits) == 1 && is.list(fits[[1]]) && !is.object(fits[[1]])) {
    fits <- fits[[1]]
  }
  if (length(fits) == 0) {
    fail("argument", "Give one or more estimates to compare.")
  }
  fits[] <- Map(check_estimate, fits, paste0("..", seq_along(fits)))
  check_comparable(fits)
  about <- unname(lapply(fits, describe))
  labels <- rlang::names2(fits)
  names(fits) <- make.unique(
    ifelse(labels == "", gather(about, "title"), labels), " "
  )
  # A probability cannot be compared with a density, so if any estimate has
  # point masses, all are judged on the rest of the line.
  spikes <- sort(unique(gather(lapply(fits, spikes_of), "x")))
  score <- with_progress(cv_score, length(fits))
  scores <- unname(lapply(fits, score, spikes))
  table <- new_frame(
    estimate = names(fits), cv_log_lik = gather(scores, "mean"),
    unseen = gather(scores, "unseen"), stored = gather(about, "stored")
  )
  new_object(
    list(fits = fits, table = table, point_masses = spikes),
    "sandpile_comparison"
  )
}

#' The mean left-out log-density of the rows that are not at `spikes`
#' @param spikes A double vector, or `NULL`.
#' @noRd
cv_score <- function(fit, spikes) {
  rows <- left_out_scores(fit)
  scored <- !rows$values[, 1] %in% spikes
  logs <- rows$logs[scored]
  list(
    mean = sum(proportions(table_shares(rows)[scored]) * logs),
    unseen = as.double(sum(logs == -Inf))
  )
}

check_comparable <- function(fits) {
  lapply(fits, check_can_leave_out)
  first <- fitted_rows(fits[[1]])
  for (i in seq_along(fits)[-1]) {
    if (!is_same_data(first, fitted_rows(fits[[i]]))) {
      fail("argument", "Estimates 1 and {i} are not of the same data, so their
                        likelihoods cannot be compared.")
    }
  }
  if (length(unique(vapply(fits, is_discrete, NA))) > 1) {
    fail("argument", "A probability cannot be compared with a density.")
  }
}

#' Whether two tables give the same points the same shares, in whatever order
#' @noRd
is_same_data <- function(a, b) {
  is_near <- function(u, v) {
    length(u) == length(v) && all(abs(u - v) <= rounding_error * abs(u))
  }
  agree <- function(a, b) {
    is_near(a$values, b$values) && is_near(table_shares(a), table_shares(b))
  }
  a$n == b$n && (agree(a, b) || agree(distinct_rows(a), distinct_rows(b)))
}

# What a change of units and back, or a sum in another order, may cost.
rounding_error <- 1e-12

#' @returns A list of a table's distinct rows, in order, and their `shares`.
#' @noRd
distinct_rows <- function(table) {
  columns <- unname(asplit(table$values, 2))
  in_order <- do.call(order, columns)
  groups <- row_groups(columns)[in_order]
  list(
    values = table$values[unique(groups), , drop = FALSE],
    shares = rowsum(table_shares(table)[in_order], groups, reorder = FALSE)[, 1]
  )
}

#' @export
as.data.frame.sandpile_comparison <- function(x, ...) current_format(x)$table

#' @export
print.sandpile_comparison <- function(x, digits = 4, ...) {
  x <- current_format(x)
  writeLines(paste("Estimates of", x$fits[[1]]$name))
  print(x$table, digits = digits, row.names = FALSE, right = FALSE)
  writeLines(strwrap(paste(
    "Higher is better for cv_log_lik, the mean log-density of a point left",
    "out.",
    if (any(x$table$unseen > 0)) "An unseen point gets density 0.",
    if (length(x$point_masses) > 0) {
      shown <- format_position(x$point_masses, x$fits[[1]]$unit)
      paste0("Values at a point mass (", toString(shown), ") are not scored.")
    }
  )))
  invisible(x)
}
