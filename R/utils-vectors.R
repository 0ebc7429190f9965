# Small tools for vectors and lists.

#' A list of `defaults`, with the `given` elements that are not `NULL` in place
#' @noRd
override <- function(defaults, given) {
  given <- given[!vapply(given, is.null, NA)]
  replaced <- rlang::names2(defaults) %in% setdiff(names(given), "")
  c(defaults[!replaced], given)
}

within_bounds <- function(x, bounds) {
  x[x < bounds[1]] <- bounds[1]
  x[x > bounds[2]] <- bounds[2]
  x
}

#' As `diff()`, at a third of its cost
#' @noRd
gaps_of <- function(x) x[-1] - x[-length(x)]

#' As `range()`, which copies `x`
#' @noRd
ends_of <- function(x) c(min(x), max(x))

midpoints <- function(edges) edges[-1] / 2 + edges[-length(edges)] / 2

spread_indices <- function(total, most) {
  if (total <= most) seq_len(total) else round(seq(1, total, length.out = most))
}

#' The element that each uniform number picks, by the given shares
#' @noRd
pick_by <- function(u, shares) {
  pmin(findInterval(u * sum(shares), cumsum(shares)) + 1, length(shares))
}

#' The sum of each run of `size` neighbours
#' @noRd
running_sum <- function(x, size) {
  as.vector(stats::filter(x, rep(1, size), sides = 1))[size:length(x)]
}

#' The area under straight lines through points, up to each of them
#' @noRd
cumulative_area <- function(x, y) c(0, cumsum(diff(x) * midpoints(y)))

#' For each row of some columns, the first row that equals it
#' @param columns A list of vectors of one length.
#' @noRd
row_groups <- function(columns) {
  groups <- 0
  for (column in columns) {
    keys <- groups * as.double(length(column)) + match(column, column)
    groups <- match(keys, keys)
  }
  groups
}

#' The logarithm of each row's sum of exponentials
#' @noRd
row_log_sums <- function(logs) {
  top <- logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]
  ifelse(is.infinite(top), top, top + log(rowSums(exp(logs - top))))
}

combine <- function(basis, weights) Reduce(`+`, Map(`*`, basis, weights))

#' The matrix whose columns are `f` of each element of `x`
#' @noRd
map_columns <- function(x, f, ...) do.call(cbind, lapply(x, f, ...))

#' One field of each of some lists, end to end
#' @param field A string.
#' @noRd
gather <- function(items, field) unlist(lapply(items, `[[`, field))

#' Increasing `edges`, with each gap cut into equal `parts`
#' @noRd
subdivide <- function(edges, parts) {
  starts <- rep(edges[-length(edges)], each = parts)
  c(starts + outer((seq_len(parts) - 1) / parts, diff(edges)), max(edges))
}

#' The least width at which edges near `x` stay distinct as doubles
#' @param each A flag: for each of `x`, rather than for them all?
#' @noRd
least_width <- function(x, each = FALSE) {
  size <- if (each) abs(x) else max(abs(x))
  pmax(4 * .Machine$double.eps * size, 1 / limits$magnitude)
}

#' Draw `n` of the numbers from 1 to `size`, with replacement
#' @param weights A double vector of length `size`, or `NULL` for equal weights.
#' @noRd
draw_indices <- function(n, size, weights = NULL) {
  prob <- if (!is.null(weights)) weights / max(weights)
  sample.int(size, n, replace = TRUE, prob = prob)
}

grid_rows <- function(xs, ys) {
  cbind(rep(xs, each = length(ys)), rep(ys, length(xs)))
}

#' As `tabulate()`, where each code may stand for some `counts` of rows
#' @noRd
count_codes <- function(codes, size, counts = NULL) {
  if (is.null(counts)) {
    return(tabulate(codes, size))
  }
  known <- !is.na(codes)
  sums <- rowsum(counts[known], codes[known], reorder = FALSE)
  replace(numeric(size), unique(codes[known]), sums)
}
