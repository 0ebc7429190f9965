#' Box plots
#'
#' The box runs from the first quartile to the third, with a line at the median.
#' The whiskers end at the last values within `coef` times the IQR of the box,
#' and values beyond them are drawn singly.
#'
#' @section From a sketch:
#' `x` may be a result of [sketch_sample()], or a list of them. If it has kept
#' its values exactly, the box is that of the data. Otherwise it knows only the
#' least and greatest values in each cell. The whiskers end at such values, and
#' all five numbers are within `error_bound` of the data's. `out` lists the
#' known values beyond the whiskers, so it has the extremes but not every
#' outlier; `n_out` estimates how many there are.
#'
#' @inheritParams sample_summary
#' @param type A whole number from 1 to 9, as in [sample_quantile()], or
#'   `"hinges"` for the numbers of [grDevices::boxplot.stats()].
#' @param coef A number. With 0, the whiskers reach the extremes.
#' @param ... For `plot()`, graphical parameters for [graphics::bxp()], such as
#'   `horizontal = TRUE`; otherwise it must be empty.
#' @returns A `sandpile_box`, a list shaped like the result of
#'   [graphics::boxplot()]: `stats` has a column of five numbers for each box,
#'   `out` the values beyond the whiskers and `group` the box of each; `n`,
#'   `n_missing`, `conf` and `names` describe the boxes.
#' @references
#' McGill, R., Tukey, J. W. and Larsen, W. A. (1978). Variations of box plots.
#' *The American Statistician*, 32, 12--16.
#'
#' Tukey, J. W. (1977). *Exploratory Data Analysis*. Addison-Wesley.
#' @seealso [sample_quantile()], [sample_summary()]; [plot.sandpile_groups()]
#'   for violins, which show the humps that a box hides.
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
  input <- read_grouped_call(environment())
  found <- summarise_input(
    input, list(probs = 0:4 / 4, type = type, coef = coef), box_of_sketch
  )
  stats <- found$quantiles
  notch <- notch_width * (stats[4, ] - stats[2, ]) / sqrt(found$size)
  listed <- outlier_lister(found)
  variables <- unique(found$variable)
  fields <- list(
    stats = stats, n = found$n,
    conf = rbind(stats[3, ] - notch, stats[3, ] + notch),
    out = with_unit(listed(found$out), found[["unit"]]),
    group = listed(found$out_group),
    names = sample_labels(found$variable, found[["group"]]),
    n_missing = found$n_missing, coef = coef,
    name = if (length(variables) == 1) variables else input$name,
    by_name = input$by_name, unit = found[["unit"]]
  )
  fields$n_out <- found[["n_out"]]
  fields$error_bound <- found[["error_bound"]]
  if (!is.null(found$mixed_units)) {
    fields[c("variable", "mixed_units")] <- found[c("variable", "mixed_units")]
  }
  new_object(fields, "sandpile_box")
}

# Notches of this many IQR / sqrt(n) overlap unless two medians differ at about
# the 5% level (McGill, Tukey and Larsen, 1978).
notch_width <- 1.58

#' A function that repeats a column of the outliers by any frequencies
#' @param found A result of `summarise_groups()`.
#' @noRd
outlier_lister <- function(found) {
  sketched <- !is.null(found[["n_out"]])
  if (!sketched && !found$counted) {
    return(identity)
  }
  total <- sum(found$out_weights)
  if (total <= limits$listed) {
    return(function(column) rep(column, found$out_weights))
  }
  if (!sketched) {
    caution("limit", "There are {count_of(total, 'outlier')}, too many to
                      repeat; {.field out} lists each row once.")
  }
  identity
}

#' @export
as.data.frame.sandpile_box <- function(x, ...) {
  x <- current_format(x)
  stat <- function(row) with_unit(x$stats[row, ], x$unit)
  frame <- new_frame(
    name = x$names, n = x$n, n_missing = x$n_missing, lower = stat(1),
    q1 = stat(2), median = stat(3), q3 = stat(4), upper = stat(5),
    outliers = x[["n_out"]] %||% tabulate(x$group, length(x$n))
  )
  if (any(x[["error_bound"]] > 0)) frame$error_bound <- x$error_bound
  frame
}

#' @export
print.sandpile_box <- function(x, digits = 4, ...) {
  x <- current_format(x)
  writeLines(paste("Box summary of", x$name))
  cells <- box_cells(x, function(column) format(column, digits = digits))
  print(cells, row.names = FALSE)
  if (x$coef > 0) {
    writeLines(paste(
      "The whiskers (lower, upper) end at the last values within",
      format_number(x$coef), "IQR of the box."
    ))
  }
  if (any(x[["error_bound"]] > 0)) writeLines(strwrap(sketched_box_note))
  invisible(x)
}

box_cells <- function(x, format) {
  format_by_variable(
    as.data.frame(x), x[["variable"]], x[["mixed_units"]],
    c("lower", "q1", "median", "q3", "upper"), format
  )
}
