#' Box plots
#'
#' The box runs from the first quartile to the third, with a line at the median.
#' The whiskers end at the last values within `coef` times the IQR of the box,
#' and values beyond them are drawn singly.
#'
#' @inheritParams sample_summary
#' @param x A vector of a class in [sandpile-data]; a matrix, data frame or list
#'   of them; or a formula such as `y ~ group`.
#' @param type A whole number from 1 to 9, as in [sample_quantile()], or
#'   `"hinges"` for the numbers of [grDevices::boxplot.stats()].
#' @param coef A number. With 0, the whiskers reach the extremes.
#' @param data A data frame that holds the formula's variables, and perhaps the
#'   weights. It may come second without its name.
#' @param ... For `plot()`, graphical parameters for [graphics::bxp()], such as
#'   `horizontal = TRUE`; otherwise it must be empty.
#' @returns A `sandpile_box`, a list shaped like the result of
#'   [graphics::boxplot()]: `stats` has a column of five numbers for each box,
#'   `out` the values beyond the whiskers and `group` the box of each; `n`,
#'   `n_missing`, `conf` and `names` describe the boxes.
#' @examples
#' box_summary(midterm)
#' plot(box_summary(count ~ spray, InsectSprays))
#' @export
box_summary <- function(x, by = NULL, type = 6, coef = 1.5, ..., data = NULL,
                        weights = NULL,
                        weight_type = c("sampling", "frequency"),
                        na.rm = FALSE) {
  check_no_dots(...)
  type <- check_quantile_type(type, hinges = TRUE)
  if (check_number(coef, "coef") < 0) fail_argument(coef, "coef", "0 or more")
  name <- label_of(substitute(x))
  by_name <- if (!is.null(by)) label_of(substitute(by))
  if (inherits(x, "formula")) {
    data <- data %||% by
    frame <- formula_frame(x, data)
    weights <- eval(substitute(weights), data, parent.frame())
    x <- frame[1]
    by <- if (ncol(frame) > 1) frame[-1]
    by_name <- paste(names(by), collapse = ".")
  }
  parts <- split_samples(x, by, weights, weight_type, na.rm, name)
  boxes <- lapply(parts$samples, box_of, type, coef)
  unit <- shared_unit(parts$samples)
  outliers <- lapply(boxes, `[[`, "out")
  if (length(unique(parts$variable)) == 1) name <- parts$variable[1]
  fields <- list(
    stats = map_columns(boxes, `[[`, "stats"), n = gather(boxes, "n"),
    conf = map_columns(boxes, `[[`, "conf"),
    out = with_unit(unlist(outliers), unit),
    group = rep(as.double(seq_along(boxes)), lengths(outliers)),
    names = sample_labels(parts$variable, parts$group),
    n_missing = gather(parts$samples, "n_missing"), coef = coef,
    name = name, by_name = by_name, unit = unit
  )
  new_object(fields, "sandpile_box")
}

# Notches of this many IQR / sqrt(n) overlap unless two medians differ at about
# the 5% level (McGill, Tukey and Larsen, 1978).
notch_width <- 1.58

box_of <- function(sample, type, coef) {
  all <- with_infinite(sample)
  stats <- quantiles_of(sample, 0:4 / 4, type)
  iqr <- stats[4] - stats[2]
  fences <- stats[c(2, 4)] + c(-1, 1) * coef * iqr
  out <- numeric()
  if (coef > 0 && isTRUE(stats[1] < fences[1] || stats[5] > fences[2])) {
    found <- run_core(cpp_whiskers, sample, fences[1], fences[2])
    # With a tiny `coef`, no value need lie within the fences.
    inside <- found$ends[1] <= found$ends[2]
    stats[c(1, 5)] <- if (inside) found$ends else stats[c(2, 4)]
    # A quartile that leans towards an outlier may pass the last value within.
    if (type != hinges_type) stats[c(1, 5)] <- range(stats)
    out <- repeat_outliers(found, sample)
  }
  list(
    stats = stats, n = all$n, out = out,
    conf = stats[3] + c(-1, 1) * notch_width * iqr / sqrt(all$size)
  )
}

repeat_outliers <- function(found, sample) {
  if (sample$weighting != "frequency") {
    return(found$values)
  }
  if (sum(found$weights) <= limits$listed) {
    return(rep(found$values, found$weights))
  }
  caution("limit", "There are {count_of(sum(found$weights), 'outlier')}, too
                    many to repeat; {.field out} lists each row once.")
  found$values
}

#' @export
as.data.frame.sandpile_box <- function(x, ...) {
  x <- current_format(x)
  stat <- function(row) with_unit(x$stats[row, ], x$unit)
  new_frame(
    name = x$names, n = x$n, n_missing = x$n_missing, lower = stat(1),
    q1 = stat(2), median = stat(3), q3 = stat(4), upper = stat(5),
    outliers = tabulate(x$group, length(x$n))
  )
}

#' @export
print.sandpile_box <- function(x, digits = 4, ...) {
  x <- current_format(x)
  writeLines(paste("Box summary of", x$name))
  print(as.data.frame(x), digits = digits, row.names = FALSE)
  if (x$coef > 0) {
    writeLines(paste(
      "The whiskers (lower, upper) end at the last values within",
      format_number(x$coef), "IQR of the box."
    ))
  }
  invisible(x)
}
