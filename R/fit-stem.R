#' Stem-and-leaf display
#'
#' A histogram made of the data's own digits, laid out as by [graphics::stem()].
#' Each value is rounded to a whole number of `unit`s. Its last digit is its
#' leaf, and the digits before it are its stem. Sampling weights cannot be shown
#' as leaves, so each line then also gives its share of the weight.
#'
#' @inheritParams sandpile-data
#' @param scale A number: 2 makes the display about twice as long.
#' @returns A `sandpile_stem`, a list with `stems`, a number for each line;
#'   `leaves`, a list with an integer vector for each line; `share`, each line's
#'   share of the weight; and `unit`, what a leaf of 1 is worth.
#' @examples
#' stem_leaf(midterm)
#' stem_leaf(faithful$eruptions)
#' @export
stem_leaf <- function(x, scale = 1, ..., weights = NULL,
                      weight_type = c("sampling", "frequency"), na.rm = FALSE) {
  check_no_dots(...)
  scale <- check_positive(scale, "scale")
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  n <- count_in(check_finite_sample(sample))
  if (n > limits$listed) {
    fail("limit", c(
      "{count_of(n, 'value')} are too many to show one by one.",
      i = "Use {.fn fit_histogram}."
    ))
  }
  layout <- stem_layout(sample, scale)
  tally <- run_core(cpp_tally, sample)
  counts <- tally$weights
  if (sample$weighting == "sampling") {
    rows <- derived_sample(sample, finite_rows(sample)$values, NULL)
    counts <- run_core(cpp_tally, rows)$weights
  }

  # Lines count outwards from 0 both ways, so that -0 and 0 are different stems.
  digits <- floor(abs(tally$values) * layout$per_unit + 0.5)
  outwards <- digits %/% layout$span
  line <- ifelse(tally$values < 0, -1 - outwards, outwards)
  check_count(diff(range(line)) + 1, "the number of lines", most = limits$bins)
  lines <- seq(min(line), max(line))
  index <- factor(as.integer(line - lines[1]), seq_along(lines) - 1L)
  first <- ifelse(lines < 0, -1 - lines, lines) * layout$span
  fields <- list(
    stems = ifelse(lines < 0, -1, 1) * (first %/% 10),
    leaves = unname(
      split(rep(as.integer(digits %% 10), counts), rep(index, counts))
    ),
    share = unname(vapply(split(tally$weights, index), sum, 0)) /
      sum(tally$weights),
    unit = 1 / layout$per_unit
  )
  new_object(override(sample_fields(sample), fields), "sandpile_stem")
}

#' The leaves to a unit of the data, and the `span` of a line in leaves
#'
#' The range is brought to between 10 and 100 leaves. Lines then span from 1 to
#' 20 of them: more for a long range or a small sample. A line under 5 leaves
#' long takes one more digit.
#' @noRd
stem_layout <- function(sample, scale) {
  n <- count_in(sample)
  size <- max(abs(sample$range))
  length <- if (is_constant(sample)) size + (size == 0) else diff(sample$range)
  length <- length / scale * (1 + 1e-9)
  # A leaf finer than a double's last digit would be noise.
  per_unit <- 10^min(1 - floor(log10(length)), 13 - floor(log10(size)), 300)
  spans <- rbind(c(1, 2, 5), c(2, 5, 10), c(5, 10, 20))
  reach <- min(floor(length * per_unit / 25), 2)
  few <- 150 %/% (n + 50)
  span <- if (is_constant(sample)) 10 else spans[reach + 1, few + 1]
  finer <- if (span < 5) 10 else 1
  list(per_unit = finer * per_unit, span = finer * span)
}

#' @param width A number: the most leaves to show on a line.
#' @noRd
stem_lines <- function(x, width) {
  leaves <- vapply(x$leaves, function(line) {
    paste0(
      paste(utils::head(line, width), collapse = ""),
      if (length(line) > width) paste0(" +", format_count(length(line) - width))
    )
  }, "")
  shares <- if (identical(x$weight_type, "sampling")) {
    sprintf("%5.1f%% ", 100 * x$share)
  }
  stems <- format(sprintf("%.0f", x$stems), justify = "right")
  trimws(paste0("  ", shares, stems, " | ", leaves), "right")
}

stem_key <- function(x) {
  line <- which.max(lengths(x$leaves))
  example <- paste(sprintf("%.0f", x$stems[line]), "|", x$leaves[[line]][1])
  worth <- as.double(sub(" | ", "", example, fixed = TRUE)) * x$unit
  paste(example, "stands for", format_number(worth, 15))
}

#' @export
print.sandpile_stem <- function(x, ...) {
  writeLines(c(
    paste0("Stem-and-leaf display of ", x$name, " (", stem_key(x), ")"),
    stem_lines(x, max(getOption("width") - 25, 10))
  ))
  invisible(x)
}

#' @export
as.data.frame.sandpile_stem <- function(x, ...) {
  new_frame(
    stem = x$stems, leaves = vapply(x$leaves, paste, "", collapse = ""),
    count = lengths(x$leaves), share = x$share
  )
}
