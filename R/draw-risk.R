#' The lines of a plot of risk
#' @returns A list of a data frame of `x`, `y` and `series`, and the `label` of
#'   its horizontal axis.
#' @noRd
risk_lines <- function(risk) {
  table <- risk$table
  if (length(unique(table[["bw"]])) < 2) {
    names <- unique(table$estimator)
    rates <- if (!anyNA(risk$rates)) sprintf(" (slope %.2f)", risk$rates)
    series <- factor(table$estimator, names, paste0(names, rates))
    lines <- new_frame(x = table$n, y = table$mise, series = series)
    return(list(lines = lines, label = "Sample size"))
  }
  table <- table[table$n == max(table$n), ]
  series <- rep(c("total", "squared bias", "variance"), each = nrow(table))
  if (length(unique(table$estimator)) > 1) {
    series <- paste0(table$estimator, ": ", series)
  }
  lines <- new_frame(
    x = rep(table$bw, 3),
    y = c(table$mise, table$squared_bias, table$variance),
    series = factor(series, unique(series))
  )
  # Far under the total, a part is only the simulation's noise.
  list(lines = lines[lines$y > min(table$mise) / 30, ], label = "Bandwidth")
}

#' @rdname simulate_risk
#' @export
plot.sandpile_risk <- function(x, type = c("risk", "spread"), ...) {
  draw_picture(x, ..., type = type)
}

#' @export
picture_of.sandpile_risk <- function(object, canvas, ..., type = "risk") {
  caution_unused(...)
  if (check_choice(type, "type", c("risk", "spread")) == "spread") {
    return(spread_picture(object, canvas))
  }
  shown <- risk_lines(object)
  lines <- shown$lines
  parts <- lapply(lines[c("x", "y")], split, lines$series)
  curves <- series_layers(parts$x, parts$y, levels(lines$series))
  marks <- lapply(curves, function(curve) {
    ink <- curve$style$col
    new_layer("points", curve$data, col = ink, pch = 16, takes = curve$takes)
  })
  new_picture(new_panel(
    new_axis(canvas$x, lines$x, shown$label, log = TRUE),
    new_axis(canvas$y, lines$y, "Mean integrated squared error", log = TRUE),
    c(curves, marks), "Risk"
  ))
}

spread_picture <- function(risk, canvas) {
  check_count(length(risk$rates), "the number of panels", most = limits$panels)
  x <- new_axis(canvas$x, risk$x, "x")
  y <- height_axis(canvas, c(risk$examples, risk$truth), NULL, "Density")
  truth <- curve_layer(risk$x, risk$truth, "black", lty = 2, key = "Truth")
  new_picture(panels = lapply(seq_along(risk$rates), function(i) {
    heights <- matrix(risk$examples[, i, ], length(risk$x))
    examples <- curve_layer(
      risk$x[row(heights)], as.vector(heights),
      lwd = 1, alpha = 0.3, group = as.vector(col(heights))
    )
    new_panel(x, y, list(examples, truth), names(risk$rates)[i])
  }))
}
