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
  if (check_choice(type, "type", c("risk", "spread")) == "spread") {
    draw_spread(x, ...)
    return(invisible(x))
  }
  shown <- risk_lines(x)
  lines <- shown$lines
  frame <- list(
    xlim = range(lines$x), ylim = range(lines$y), log = "xy", main = "Risk",
    xlab = shown$label, ylab = "Mean integrated squared error"
  )
  open_frame(frame, NULL, ...)
  styles <- series_styles(nlevels(lines$series), ...)
  for (i in seq_len(nlevels(lines$series))) {
    part <- lines[as.integer(lines$series) == i, ]
    do.call(
      graphics::lines,
      c(list(part$x, part$y, type = "o", pch = 16), lapply(styles, `[`, i))
    )
  }
  do.call(top_legend, c(list(levels(lines$series)), styles))
  invisible(x)
}

draw_spread <- function(risk, ...) {
  check_count(length(risk$rates), "the number of panels", most = limits$panels)
  frame <- list(
    xlim = range(risk$x), ylim = c(0, max(risk$examples, risk$truth)),
    xlab = "x", ylab = "Density"
  )
  in_panels(length(risk$rates), function(i) {
    open_frame(c(frame, main = names(risk$rates)[i]), NULL, ...)
    graphics::matlines(
      risk$x, risk$examples[, i, ],
      lty = 1,
      col = grDevices::adjustcolor(plot_colours[["line"]], 0.3)
    )
    graphics::lines(risk$x, risk$truth, lty = 2, lwd = 2)
    top_legend("Truth", lty = 2, lwd = 2)
  })
}
