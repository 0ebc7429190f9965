# What a sketch cannot give, or cannot give to the promised accuracy.

more_cells <-
  "Sketch with more {.arg cells}, or without the far values that widen them."

# An error under this share of the tallest point does not show in a plot.
visible_share <- 0.01

sketch_accuracy <- list(
  # The four points that stand in for a cell miss a Gaussian sum by at most this
  # share of its peak, times (the cell's span / the bandwidth)^8.
  quadrature = 4e-7,
  # What goes without a note: of an estimate's peak, and of a bandwidth.
  density = 1e-8, bandwidth = 1e-3,
  # A bandwidth this many spans wide meets that accuracy for the density.
  enough_spans = 1.6,
  # Under this many spans, a search may have missed a smaller optimum.
  searched_spans = 4,
  # Sampling weights within a cell are not known row by row, which moves the
  # "lscv" bandwidth by up to this share, over n.
  weighted_lscv = 5
)

#' Refuse what needs each row, or each value
#' @param what A string: what was asked for.
#' @param rows A flag: does it need each row's own weight too?
#' @noRd
check_sketch_gives <- function(sample, what, remedy, rows = FALSE) {
  if (is_coarse(sample) || (rows && isTRUE(sample[["sketch"]]$sampled))) {
    fail(
      "sketch",
      c(
        "This sketch cannot give {what}, which needs the data themselves.",
        i = remedy
      )
    )
  }
}

#' Check that a sketch's cells are narrow enough for a Gaussian bandwidth
#' @returns A note if the estimate is less exact than usual; otherwise `NULL`.
#' @noRd
caution_sketch_kde <- function(sample, bw) {
  if (!is_coarse(sample)) {
    return(NULL)
  }
  bound <- sketch_accuracy$quadrature * (sample$sketch$span / bw)^8
  if (bound <= sketch_accuracy$density) {
    return(NULL)
  }
  enough <- format_width(
    sketch_accuracy$enough_spans * sample$sketch$span, sample$unit, 2
  )
  remedy <- c(i = "Use a bandwidth of {enough} or more.", i = more_cells)
  if (bound > visible_share) {
    fail(
      "sketch", c("The bandwidth is too small for this sketch's cells.", remedy)
    )
  }
  note <- paste0(
    "The sketch's cells allow an error of up to ", format_number(bound, 2),
    " of the peak."
  )
  caution("sketch", c("{note}", remedy))
  c(sketch = note)
}

#' @param bw A number: what the `method` chose, for the Gaussian kernel.
#' @returns A note if the choice may be out by over 0.1%; otherwise `NULL`.
#' @noRd
sketch_selector_note <- function(sample, method, bw) {
  cells <- sample[["sketch"]]
  if (is.null(cells) || method == "normal") {
    return(NULL)
  }
  pairwise <- !method %in% c("nrd", "nrd0")
  if (pairwise && bw < cells$span) {
    fail(
      "sketch",
      c(
        "This sketch's cells are wider than the bandwidth should be.",
        i = more_cells
      )
    )
  }
  # The cross-validations use the IQR only to place their search.
  by_iqr <- method %in% c("nrd", "nrd0", "dpi", "sj", "auto") &&
    sample$iqr <= normal_iqr * sample$sd
  errors <- c(
    if (by_iqr && cells$iqr_error > 0) cells$iqr_error / sample$iqr,
    if (method == "lscv" && cells$sampled) {
      sketch_accuracy$weighted_lscv / sample$size
    }
  )
  if (max(errors, 0) > sketch_accuracy$bandwidth) {
    paste0(
      "From this sketch, the bandwidth may be out by ",
      format_percent(min(max(errors), 1)),
      "; one with more cells or rows would do better."
    )
  } else if (method %in% c("auto", "isj", "lscv", "bcv") &&
    bw < sketch_accuracy$searched_spans * cells$span) {
    "A smaller bandwidth could hide within the sketch's cells; use more cells."
  }
}

#' The largest share of the weight that lies in one cell of several values
#' @noRd
sketch_cdf_bound <- function(sample) {
  cells <- sample$sketch
  max(cells$weights[cells$lo < cells$hi], 0) / sum(cells$weights)
}
