# What a sketch cannot give, or cannot give to the promised accuracy.

more_cells <-
  "Sketch with more {.arg cells}, or without the far values that widen them."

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

#' Gauss's rule misses by the kernel's eighth derivative over a cell
#' @returns A note if that may pass 1e-8 of the peak; otherwise `NULL`.
#' @noRd
caution_sketch_kde <- function(sample, bw) {
  if (!is_coarse(sample)) {
    return(NULL)
  }
  bound <- 4e-7 * (sample$sketch$span / bw)^8
  if (bound <= 1e-8) {
    return(NULL)
  }
  enough <- format_width(1.6 * sample$sketch$span, sample$unit, 2)
  remedy <- c(i = "Use a bandwidth of {enough} or more.", i = more_cells)
  if (bound > 0.01) {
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
    if (method == "lscv" && cells$sampled) 5 / sample$size
  )
  if (max(errors, 0) > 1e-3) {
    paste0(
      "From this sketch, the bandwidth may be out by ",
      format_percent(min(max(errors), 1)),
      "; one with more cells or rows would do better."
    )
  } else if (method %in% c("auto", "isj", "lscv", "bcv") &&
    bw < 4 * cells$span) {
    "A smaller bandwidth could hide within the sketch's cells; use more cells."
  }
}

#' The largest share of the weight that lies in one cell of several values
#' @noRd
sketch_cdf_bound <- function(sample) {
  cells <- sample$sketch
  max(cells$weights[cells$lo < cells$hi], 0) / sum(cells$weights)
}
