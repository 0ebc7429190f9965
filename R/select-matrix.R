# Bandwidth matrices. select_bandwidth() documents the methods. Each takes a
# table and a `request`, and gives the Gaussian kernel's `H`, perhaps with its
# `criterion`, `solver` and `notes`.

matrix_methods <- function() {
  list(
    auto = auto_matrix, normal = normal_matrix, plugin = plugin_matrix,
    lscv = lscv_matrix, mlcv = mlcv_matrix, holdout = holdout_matrix
  )
}

select_matrix <- function(table, method, kernel, diagonal, splits = 10,
                          train = 0.8) {
  check_table_spread(
    table, "a bandwidth", "Give one, as {.arg bw} or {.arg H}."
  )
  request <- list(
    diagonal = diagonal || kernel != "gaussian", splits = splits, train = train
  )
  if (!request$diagonal && method != "auto") {
    check_full_rank(
      table, "Leave a column out, or use {.code diagonal = TRUE}."
    )
  }
  found <- matrix_methods()[[method]](table, request)
  caution_notes(found$notes)
  ratio <- canonical_ratio(kernel, length(table$names))
  H <- name_matrix((found$H + t(found$H)) / 2 * ratio^2, table$names)
  fields <- list(
    H = H, bw = sqrt(diag(H)), method = method,
    solver = found$solver %||% method,
    kernel = kernel, notes = found$notes %||% character(),
    criterion = found$criterion
  )
  about <- table_fields(table)
  new_object(
    c(fields, about[names(about) != "table"]), "sandpile_bandwidth_matrix"
  )
}

#' A product kernel's sd over that of the Gaussian which smooths as much
#' @noRd
canonical_ratio <- function(kernel, d) {
  efficiency <- stats::setNames(kernel_table()$efficiency, the$kernels$kernel)
  (efficiency[["gaussian"]] / efficiency[[kernel]])^(d / (d + 4))
}

normal_factor <- function(n, d) (4 / (n * (d + 2)))^(2 / (d + 4))

normal_matrix <- function(table, request) {
  cov <- sample_cov(table)
  if (request$diagonal) cov <- diagonal_matrix(diag(cov))
  list(H = normal_factor(table$size, length(table$names)) * cov)
}

auto_matrix <- function(table, request) {
  bulk <- without_far_rows(table)
  reason <- if (!request$diagonal) singular_reason(bulk)
  if (!is.null(reason)) request$diagonal <- TRUE
  d <- length(table$names)
  some <- if (d == 2) bulk else thinned_table(bulk, 2000)
  if (any(constant_columns(some)) || !is.null(singular_reason(some))) {
    # What is rare enough to be thinned away cannot set the shape.
    some$cov <- diagonal_matrix(diag(bulk$cov))
  }
  found <- if (d <= 4) {
    c(plugin_matrix(some, request), solver = "plugin")
  } else {
    c(shrunk_mlcv_matrix(some, request), solver = "shrunk")
  }
  H <- found$H * (some$size / bulk$size)^(2 / (d + 4))
  diag(H) <- pmax(diag(H), least_variances(bulk))
  list(
    H = H, solver = found$solver,
    notes = if (!is.null(reason)) {
      c(singular = paste(reason, "A diagonal H was used."))
    }
  )
}

#' Set aside the rows that are over six IQRs from a column's quartiles
#' @noRd
without_far_rows <- function(table) {
  near <- TRUE
  for (j in seq_along(table$names)) {
    quartiles <- quantiles_of(column_sample(table, j), c(0.25, 0.75), 7L, FALSE)
    fences <- quartiles + c(-6, 6) * diff(quartiles)
    tied <- diff(quartiles) <= least_width(quartiles)
    ends <- table$range[, j]
    if (tied || all(within_bounds(ends, fences) == ends)) next
    column <- table$values[, j]
    near <- near & column >= fences[1] & column <= fences[2]
  }
  if (all(near) || sum(near * table_shares(table)) < 0.5) {
    return(table)
  }
  bulk <- table_rows(table, which(near))
  if (any(constant_columns(bulk))) table else bulk
}

#' About `size` observations that stand for a table
#'
#' They are evenly spaced in order of distance from the mean, so the choice
#' depends on neither the order of the rows nor the units of the columns.
#' @noRd
thinned_table <- function(table, size) {
  if (nrow(table$values) <= size) {
    return(table)
  }
  distance <- 0
  for (j in which(diag(table$cov) > 0)) {
    centred <- table$values[, j] - table$mean[j]
    distance <- distance + centred^2 / table$cov[j, j]
  }
  outwards <- order(rep_len(distance, nrow(table$values)))
  rows <- outwards[pick_by(stats::ppoints(size), table_shares(table)[outwards])]
  counts <- tabulate(match(rows, unique(rows)))
  table$weight_type <- "sampling"
  table_rows(table, unique(rows), as.double(counts))
}

#' For each column, the variance under which a kernel would show its rounding
#' @noRd
least_variances <- function(table) {
  steps <- vapply(
    seq_along(table$names), function(j) tie_step(column_sample(table, j)), 0
  )
  pmin((0.6 * steps)^2, diag(table$cov) / 4)
}
