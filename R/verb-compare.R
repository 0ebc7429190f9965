#' Compare estimates of the same data
#'
#' Scores each estimate by its cross-validated log-likelihood,
#' \eqn{\sum_i p_i \log f_{-i}(x_i)}, which does not reward hugging the data,
#' and counts the numbers that define it. See [outlier_scores()] for how a point
#' is left out.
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
#'   `-Inf`; and the numbers `stored`.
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
  for (i in seq_along(fits)) check_estimate(fits[[i]], paste0("..", i))
  check_comparable(fits)
  titles <- vapply(fits, function(fit) describe(fit)$title, "")
  names(fits) <- make.unique(
    ifelse(rlang::names2(fits) == "", titles, rlang::names2(fits)), " "
  )
  scores <- vapply(fits, function(fit) {
    rows <- fitted_rows(fit)
    logs <- left_out_logs(fit)
    c(
      sum(table_shares(rows) * logs), sum(logs == -Inf),
      numbers_stored(fit, rows)
    )
  }, numeric(3))
  table <- new_frame(
    estimate = names(fits), cv_log_lik = unname(scores[1, ]),
    unseen = unname(scores[2, ]), stored = unname(scores[3, ])
  )
  new_object(list(fits = fits, table = table), "sandpile_comparison")
}

check_comparable <- function(fits) {
  lapply(fits, check_can_leave_out)
  fingerprint <- function(fit) {
    rows <- fitted_rows(fit)
    centred <- sweep(rows$values, 2, apply(rows$values, 2, min))
    c(rows$n, fit$range, colSums(table_shares(rows) * centred))
  }
  prints <- lapply(fits, fingerprint)
  for (i in seq_along(fits)[-1]) {
    same <- length(prints[[i]]) == length(prints[[1]]) &&
      all(abs(prints[[i]] - prints[[1]]) <= 1e-9 * abs(prints[[1]]))
    if (!same) {
      fail("argument", "Estimates 1 and {i} are not of the same data, so their
                        likelihoods cannot be compared.")
    }
  }
  if (length(unique(vapply(fits, inherits, NA, "sandpile_discrete"))) > 1) {
    fail("argument", "A probability cannot be compared with a density.")
  }
}

numbers_stored <- function(fit, rows) {
  d <- ncol(rows$values)
  if (inherits(fit, c("sandpile_kde", "sandpile_joint_kde"))) {
    return(length(rows$values) + length(rows$shares) + d * (d + 1) / 2)
  }
  parametric <- c("sandpile_normal", "sandpile_mixture", "sandpile_bernoulli")
  if (inherits(fit, parametric)) {
    return(attr(stats::logLik(fit), "df"))
  }
  if (is_joint(fit)) {
    return(length(fit$counts) + length(fit$cells) + sum(fit$bins + 1))
  }
  if (inherits(fit, "sandpile_pmf")) {
    2 * length(fit$prob)
  } else {
    length(fit$edges) + length(pieces_of(fit)$left)
  }
}

#' @export
as.data.frame.sandpile_comparison <- function(x, ...) x$table

#' @export
print.sandpile_comparison <- function(x, digits = 4, ...) {
  writeLines(paste("Estimates of", x$fits[[1]]$name))
  print(x$table, digits = digits, row.names = FALSE, right = FALSE)
  writeLines(strwrap(paste(
    "Higher is better for cv_log_lik, the mean log-density of a point left",
    "out.",
    if (any(x$table$unseen > 0)) "An unseen point gets density 0."
  )))
  invisible(x)
}
