# A sketch's cells may be far narrower than a bandwidth needs, and each costs as
# much as a hundred rows. So wider ones are tried first.

widening <- list(
  # A sketch with fewer cells is quick as it is.
  least_cells = 8192,
  # The first cells tried are this share of the normal reference's bandwidth,
  # and each further try has this share of the last one's width.
  first = 1 / 16, narrowing = 1 / 4,
  # A try is worth making while it keeps at most this share of the cells.
  most_kept = 1 / 3,
  # Cells of this share of the bandwidth give the estimate all its digits.
  enough = 1 / 4
)

#' A user's own rule must see the sketch as it is, and be called once
#' @inheritParams fit_kde
#' @noRd
suits_wider_cells <- function(x, bw, weights, period) {
  is_sketch(x) && is.null(period) && is.null(weights) && !is.function(bw)
}

#' @param fit_to A function from a sample to its kernel density estimate.
#' @returns The estimate from wider cells, or `NULL` if none serves as well.
#' @noRd
kde_from_wider_cells <- function(sketch, fit_to) {
  sketch <- unclass(current_format(sketch))
  fine <- if (length(sketch$lo) >= widening$least_cells) untied_cells(sketch)
  if (is.null(fine)) {
    return(NULL)
  }
  width <- first_cell_width(fine)
  while (share_of_cells(sketch, width) <= widening$most_kept) {
    sample <- sketch_as_sample(with_cell_width(sketch, width))
    sample$iqr <- fine$iqr
    sample$sketch$iqr_error <- fine$sketch$iqr_error
    fit <- if (count_towers(sample$sketch) == 0) {
      each_quiet(list(sample), function(sample, i) fit_to(sample))[[1]]
    }
    if (!is.null(fit) && width <= widening$enough * fit$bw) {
      check_finite_sample(sample)
      return(fit)
    }
    width <- width * widening$narrowing
  }
  NULL
}

#' @param fine A result of `untied_cells()`.
#' @noRd
first_cell_width <- function(fine) {
  size <- fine$finite[["weight"]]
  if (fine$sketch$sampled) size <- size^2 / fine$finite[["squared_weight"]]
  2^floor(log2(widening$first * fine$iqr / normal_iqr / size^0.2))
}

#' How many cells of this `width` there would be, for each that there is
#' @noRd
share_of_cells <- function(sketch, width) {
  places <- floor(sketch$lo / width)
  if (all(is.finite(places))) mean(gaps_of(places) > 0) else 1
}

#' @returns A list with a sample's `sketch` and `iqr`; or `NULL` if the cells
#'   are single values or show ties, which wider ones would hide.
#' @noRd
untied_cells <- function(sketch) {
  fine <- c(sketch[sketch_masses], list(sketch = cells_of(sketch)))
  if (is_coarse(fine) && length(crowded_cells(cell_counts(fine$sketch))) == 0 &&
    all(unlist(tie_evidence(fine)) == 0)) {
    with_iqr(fine, sketch)
  }
}

#' @param width A power of two.
#' @noRd
with_cell_width <- function(sketch, width) {
  none <- numeric()
  empty <- list(lo = none, hi = none, rows = none, moments = none)
  empty$width <- width
  cells <- run_core(cpp_merge_sketches, sketch, empty, length(sketch$lo))
  sketch[names(cells)] <- cells
  sketch
}
