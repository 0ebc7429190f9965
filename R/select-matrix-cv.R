# Cross-validated bandwidth matrices. A loss takes a result of `whitening()` for
# H, and gives its `value` and its `slope`: the gradient in S, at S = I, when H
# is root S root'.

lscv_matrix <- function(table, request) {
  d <- length(table$names)
  own <- own_shares(table)
  odds <- table_shares(table) / (1 - own)
  uneven <- if (identical(table$weight_type, "sampling") &&
    !is.null(table$shares)) {
    proportions(odds)
  }
  reference <- whitening(normal_matrix(table, request)$H, table$centre)$log_det
  # In units of the reference kernel's peak, so that no power overflows.
  loss <- function(scale) {
    wide <- override(scale, list(map = scale$map / sqrt(2)))
    squared <- pair_features(table, wide, "linear") / 2^(d / 2)
    left_out <- pair_features(table, scale, "linear", uneven) * sum(odds)
    left_out[1, 1] <- left_out[1, 1] - sum(odds * own)
    sums <- (squared - 2 * left_out) * exp(reference - scale$log_det)
    list(value = sums[1, 1], slope = (sums[-1, -1] - sums[1, 1] * diag(d)) / 2)
  }
  found <- search_matrix(table, request, loss, relative = TRUE)
  unit <- exp(-reference - d / 2 * log(2 * pi))
  found$criterion$value <- found$criterion$value * unit
  found
}

#' The mean negative log-density that some fitted tables give their targets
#' @param parts A list of lists of a `table` and its `targets`.
#' @noRd
likelihood_loss <- function(parts) {
  function(scale) {
    d <- length(scale$centre)
    found <- lapply(parts, function(part) {
      run_core(cpp_joint_likelihood, part$table, scale, part$targets)
    })
    average <- function(field) {
      Reduce(`+`, lapply(found, `[[`, field)) / length(found)
    }
    list(
      value = scale$log_det + d / 2 * log(2 * pi) - average("mean_log_sum"),
      slope = (diag(d) - matrix(average("features"), d + 1)[-1, -1]) / 2
    )
  }
}

left_out_loss <- function(table) {
  likelihood_loss(list(list(table = table, targets = each_left_out(table))))
}

mlcv_matrix <- function(table, request) {
  found <- search_matrix(table, request, left_out_loss(table))
  rescaling <- sum(table_shares(table) * log1p(-own_shares(table)))
  found$criterion$value <- -found$criterion$value - rescaling
  found
}

holdout_matrix <- function(table, request) {
  rows <- nrow(table$values)
  check_count(
    request$splits * length(table$values), "splits * n",
    most = limits$held
  )
  counted <- is_counted(table)
  counts <- if (counted) table$weights else rep(1, rows)
  each <- table_shares(table) / counts
  part <- function(counts) {
    list(
      values = table$values[counts > 0, , drop = FALSE],
      shares = proportions((each * counts)[counts > 0])
    )
  }
  parts <- lapply(seq_len(request$splits), function(split) {
    taken <- split_counts(counts, request$train)
    list(table = part(taken), targets = part(counts - taken))
  })
  found <- search_matrix(table, request, likelihood_loss(parts))
  found$criterion$value <- -found$criterion$value
  found
}

#' How many of each row's observations are drawn into the share `train`
#' @noRd
split_counts <- function(counts, train) {
  total <- sum(counts)
  if (total > limits$listed) {
    return(as.double(stats::rbinom(length(counts), counts, train)))
  }
  drawn <- sample.int(total, min(max(round(train * total), 1), total - 1))
  tabulate(findInterval(drawn - 1, cumsum(counts)) + 1, length(counts))
}

#' Minimise a loss over H, from the normal rule, by quasi-Newton steps
#'
#' H is a floor plus L L', so it can neither lose rank nor collapse onto ties.
#' @param relative A flag: is the loss known only up to a factor?
#' @noRd
search_matrix <- function(table, request, loss, relative = FALSE) {
  d <- length(table$names)
  check_count(d, "the number of columns", most = limits$searched)
  start <- whitening(normal_matrix(table, request)$H, table$centre)
  floor <- diagonal_matrix(least_variances(table)) +
    1e-6 * tcrossprod(start$root)
  # A square L, unlike a triangle, descends alike in any order of the columns.
  free <- diag(d) == 1 | !request$diagonal
  last <- list()
  evaluate <- function(p) {
    if (identical(p, last$p)) {
      return(last)
    }
    factor <- replace(matrix(0, d, d), free, p)
    H <- floor + tcrossprod(start$root %*% factor)
    if (max(abs(p)) > 100 || any(dependent_columns(H))) {
      return(list(value = Inf))
    }
    scale <- whitening(H, table$centre)
    found <- loss(scale)
    inner <- scale$map %*% start$root
    gradient <- 2 * crossprod(inner, found$slope %*% inner) %*% factor
    last <<- list(p = p, H = H, value = found$value, gradient = gradient[free])
    last
  }
  first <- evaluate(0.8 * diag(d)[free])
  origin <- if (relative) 0 else first$value + 1
  best <- stats::optim(
    first$p, function(p) evaluate(p)$value - origin,
    function(p) evaluate(p)$gradient,
    method = "BFGS",
    control = list(
      reltol = 1e-13, maxit = 500,
      fnscale = 0.05 * if (relative) abs(first$value) else 1
    )
  )
  H <- evaluate(best$par)$H
  factors <- 2^seq(-1, 1, by = 0.2)
  values <- vapply(
    factors, function(f) loss(whitening(f^2 * H, table$centre))$value, 0
  )
  map <- whitening(H, table$centre)$map
  at_floor <- eigen(map %*% floor %*% t(map), TRUE, TRUE)$values[1] > 0.99
  list(
    H = H, criterion = new_frame(factor = factors, value = values),
    notes = c(
      ties = if (at_floor) ties_note(0, NULL),
      range_end = if (best$convergence != 0) "The search did not settle."
    )
  )
}

#' Among many columns, the data can choose the kernel's size but not its shape:
#' that is the covariance, shrunk towards its diagonal
#' @noRd
shrunk_mlcv_matrix <- function(table, request) {
  d <- length(table$names)
  kept <- if (request$diagonal) {
    0
  } else {
    table$size / (table$size + d * (d + 1) / 2)
  }
  shape <- sample_cov(table) * pmax(diag(d), kept) *
    normal_factor(table$size, d)
  # Copies of a row would vouch for each other, so none of them is left in.
  first <- row_groups(lapply(seq_len(d), function(j) table$values[, j]))
  distinct <- list(values = table$values[unique(first), , drop = FALSE])
  distinct$shares <- as.vector(
    rowsum(table_shares(table), first, reorder = FALSE)
  )
  targets <- c(distinct, list(remaining = 0 * distinct$shares))
  score <- function(log_factor) {
    scale <- whitening(exp(2 * log_factor) * shape, table$centre)
    logs <- run_core(cpp_log_sums, distinct, scale, targets, "gaussian", TRUE)
    sum(distinct$shares * logs) - d * log_factor
  }
  best <- stats::optimize(score, c(-3, 1.5), maximum = TRUE, tol = 0.01)$maximum
  list(H = exp(2 * best) * shape)
}
