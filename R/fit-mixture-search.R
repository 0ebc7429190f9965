# Where EM starts, and which of its results is kept. Within this file, the data
# are centred and scaled, and `means` has a column for each component.

#' @param ks An increasing vector of numbers of components.
#' @param settings A list of `form`, `starts` and `least_variance`.
#' @returns The best of `run_em()`'s results, in the data's units, with its
#'   `log_lik` and the `criterion`.
#' @noRd
search_mixtures <- function(table, ks, settings) {
  d <- length(table$names)
  n <- table$size
  scale <- mixture_scale(table, settings$form)
  all <- list(values = whiten(table$values, scale), shares = table$shares)
  some <- starting_rows(all, max(4000, 50 * max(ks) * d))
  distinct <- length(unique(row_groups(asplit(some$values, 2))))
  if (distinct < ks[1]) {
    fail(
      "too_few", "Cannot fit {ks[1]} components to {distinct} distinct rows."
    )
  }
  ks <- ks[ks <= distinct]
  penalties <- mixture_df(ks, d, settings$form) * log(n) / (2 * n)

  tick <- progress_ticker()
  fits <- list()
  best <- -Inf
  for (i in seq_along(ks)) {
    smaller <- if (i > 1 && ks[i - 1] == ks[i] - 1) fits[[i - 1]]
    start <- best_start(some, ks[i], smaller, settings, n)
    fits[[i]] <- run_em(
      all, start, settings, n, 1e-10, 2000, best + penalties[i]
    )
    if (!fits[[i]]$degenerate) best <- max(best, fits[[i]]$score - penalties[i])
    tick(sum(ks[1:i]^2) / sum(ks^2))
  }
  log_lik <- n * (gather(fits, "score") - scale$log_det)
  criterion <- new_frame(
    k = ks, log_lik = log_lik, bic = 2 * (n * penalties - log_lik),
    converged = gather(fits, "converged"),
    degenerate = gather(fits, "degenerate")
  )
  chosen <- order(criterion$degenerate, criterion$bic)[1]
  c(
    in_data_units(fits[[chosen]], scale),
    list(log_lik = log_lik[chosen], criterion = criterion)
  )
}

mixture_scale <- function(table, form) {
  sds <- sqrt(diag(table$cov))
  iqrs <- vapply(
    seq_along(sds),
    function(j) run_core(cpp_rule_iqr, column_sample(table, j)), 0
  )
  scales <- robust_sd(sds, iqrs)
  if (form == "spherical") scales[] <- min(scales)
  whitening(diagonal_matrix(scales^2), table$centre)
}

in_data_units <- function(fit, scale) {
  d <- length(scale$centre)
  means <- unwhiten(t(matrix(fit$means, d)), scale)
  rising <- order(means[, 1])
  fit$proportions <- proportions(fit$proportions[rising])
  fit$means <- means[rising, ]
  units <- as.vector(tcrossprod(diag(scale$root)))
  fit$covariances <- matrix(fit$covariances, d * d)[, rising] * units
  fit
}

starting_rows <- function(all, size) {
  if (nrow(all$values) <= size) {
    return(all)
  }
  rows <- pick_by(
    (seq_len(size) - stats::runif(size)) / size, table_shares(all)
  )
  list(values = all$values[rows, , drop = FALSE])
}

#' @param n A number: the data's effective size.
#' @param tolerance,rounds,to_beat Numbers: see EmSettings in the core.
#' @noRd
run_em <- function(table, start, settings, n, tolerance, rounds,
                   to_beat = -Inf) {
  stops <- list(tolerance = tolerance, most_rounds = rounds, to_beat = to_beat)
  fit <- run_core(cpp_run_em, table, start, c(settings, stops))
  needed <- switch(settings$form,
    full = ncol(table$values) + 1.5,
    tied = 0.5,
    1.5
  )
  # Ties that are a tenth of the data are a feature; a few are an accident.
  if (fit$floored) needed <- max(needed + 1, n / 10)
  shares <- fit$proportions
  fit$degenerate <- length(shares) > 1 && n * min(shares) < needed
  fit
}

#' @param smaller The fit with one component fewer, or `NULL`.
#' @noRd
best_start <- function(table, k, smaller, settings, n) {
  starts <- c(
    lapply(seq_len(if (k == 1) 1 else settings$starts), function(i) {
      random_start(table, k, refine = i %% 2 == 1)
    }),
    lapply(seq_along(smaller$proportions), split_start, smaller)
  )
  best <- NULL
  rank <- function(fit) 2 * fit$degenerate + fit$floored
  for (start in starts) {
    to_beat <- if (!is.null(best) && rank(best) == 0) best$score else -Inf
    fit <- run_em(table, start, settings, n, 1e-6, 50, to_beat)
    better <- is.null(best) || rank(fit) < rank(best) ||
      (rank(fit) == rank(best) && fit$score > best$score)
    if (better) best <- fit
  }
  best
}

#' Centres drawn far apart (k-means++), each with the rows nearest to it
#' @param refine A flag: move the centres to the middles of their rows first?
#' @noRd
random_start <- function(table, k, refine) {
  x <- t(table$values)
  shares <- table_shares(table)
  nearest <- rep(Inf, ncol(x))
  group <- integer(ncol(x))
  for (j in seq_len(k)) {
    odds <- if (j == 1) shares else shares * nearest
    distance <- colSums((x - x[, pick_by(stats::runif(1), odds)])^2)
    group[distance < nearest] <- j
    nearest <- pmin(nearest, distance)
  }
  means <- x[, rep(1, k), drop = FALSE]
  for (round in seq_len(if (refine) 4 else 1)) {
    if (round > 1) {
      group <- max.col(
        table$values %*% means - rep(colSums(means^2) / 2, each = ncol(x)),
        "first"
      )
    }
    members <- outer(group, seq_len(k), "==") * shares
    mass <- colSums(members)
    means[, mass > 0] <- (x %*% members / rep(mass, each = nrow(x)))[, mass > 0]
  }
  residuals <- (x - means[, group]) * rep(sqrt(shares), each = nrow(x))
  list(
    proportions = proportions(pmax(mass, 1e-6)), means = means,
    covariances = rep(tcrossprod(residuals), k)
  )
}

#' Cut the j-th component of a fit in two, across its longest axis
#' @noRd
split_start <- function(j, fit) {
  k <- length(fit$proportions)
  means <- matrix(fit$means, ncol = k)
  covariances <- matrix(fit$covariances, ncol = k)
  axes <- eigen(matrix(covariances[, j], nrow(means)), symmetric = TRUE)
  shift <- 0.7 * sqrt(axes$values[1]) * axes$vectors[, 1]
  list(
    proportions = c(fit$proportions[-j], rep(fit$proportions[j] / 2, 2)),
    means = c(means[, -j], means[, j] - shift, means[, j] + shift),
    covariances = c(
      covariances[, -j], rep(covariances[, j] - tcrossprod(shift), 2)
    )
  )
}
