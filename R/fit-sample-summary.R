#' Numerical summaries
#'
#' The centre, spread and lopsidedness of each variable, in each group.
#'
#' `var` divides by \eqn{n - 1}. `mad` is the median distance from the median,
#' with no scaling factor. `quartile_ratio` is
#' \eqn{(median - q_1) / (q_3 - median)}, which is above 1 when the long tail is
#' on the left. `skewness` is the third central moment over `sd` cubed.
#' What a group is too small to give is `NA`.
#'
#' @inheritParams sample_quantile
#' @param x A vector of a class in [sandpile-data], or a matrix, data frame or
#'   list of them. Columns of text are left out, with a message.
#' @param by A vector that gives each row's group, a list of such vectors, or
#'   the names of columns of `x`. Rows whose group is missing form a group.
#' @returns A data frame of class `sandpile_summary`, with a row for each
#'   `variable` and `group`: `n`, `n_missing`, `mean`, `median`, `var`, `sd`,
#'   `mad`, `min`, `q1`, `q3`, `max`, `iqr`, `quartile_ratio` and `skewness`.
#'   Dates keep their class if all the variables share it; otherwise a column
#'   `unit` says what the numbers count. `plot()` draws each row's range,
#'   quartiles, median and mean.
#' @examples
#' sample_summary(midterm)
#' plot(sample_summary(iris$Sepal.Length, by = iris$Species))
#' @export
sample_summary <- function(x, by = NULL, type = 6, ..., weights = NULL,
                           weight_type = c("sampling", "frequency"),
                           na.rm = FALSE) {
  check_no_dots(...)
  type <- check_quantile_type(type)
  parts <- split_sketches(x, by, weights) %||%
    split_samples(x, by, weights, weight_type, na.rm, label_of(substitute(x)))
  table <- as.data.frame(
    do.call(rbind, lapply(parts$samples, summarise_sample, type))
  )
  unit <- shared_unit(parts$samples)
  positions <- c("mean", "median", "min", "q1", "q3", "max")
  table[positions] <- lapply(table[positions], with_unit, unit)
  units <- vapply(parts$samples, function(s) unit_name(s$unit) %||% "", "")
  labels <- list(
    variable = parts$variable,
    group = if (!is.null(parts$group)) factor(parts$group, unique(parts$group)),
    unit = if (is.null(unit) && any(units != "")) units
  )
  structure(
    cbind(list2DF(Filter(Negate(is.null), labels)), table),
    class = c("sandpile_summary", "data.frame"),
    format_version = current_version()
  )
}

summarise_sample <- function(sample, type) {
  q <- quantiles_of(sample, 0:4 / 4, type)
  skewness <- sample$skewness * (1 - 1 / sample$size)^1.5
  moments <- c(sample$mean, sample$sd, skewness)
  moments[is.nan(moments)] <- NA
  if (count_infinite(sample) > 0) moments <- c(q[1] + q[5], NaN, NaN)
  sketched <- !is.null(sample[["sketch"]])
  distances <- abs(as_positions(sample$values, "x", NULL) - q[3])
  if (sketched) {
    infinite <- sample$minus_infinity + sample$plus_infinity
    distances <- counted_sample(
      c(distances, Inf), c(sample$weights, infinite[["weight"]])
    )
  } else {
    distances <- derived_sample(sample, distances)
  }
  c(
    n = with_infinite(sample)$n, n_missing = sample$n_missing,
    mean = moments[1], median = q[3], var = moments[2]^2, sd = moments[2],
    mad = if (is.finite(q[3])) {
      quantiles_of(distances, 0.5, type)
    } else {
      NA
    },
    min = q[1], q1 = q[2], q3 = q[4], max = q[5], iqr = q[4] - q[2],
    quartile_ratio = (q[3] - q[2]) / (q[4] - q[3]), skewness = moments[3],
    error_bound = if (sketched) 2 * sample$sketch$span
  )
}

#' @export
`$.sandpile_summary` <- function(x, name) {
  if (name == "format_version") attr(x, name) else NextMethod()
}

#' @export
as.data.frame.sandpile_summary <- function(x, ...) {
  x <- current_format(x)
  structure(x, class = "data.frame", format_version = NULL)
}

#' @export
print.sandpile_summary <- function(x, digits = 4, ...) {
  x <- current_format(x)
  print(as.data.frame(x), digits = digits, row.names = FALSE, ...)
  invisible(x)
}
