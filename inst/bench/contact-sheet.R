# Draws every numeric column of four packages' data sets over a fine histogram,
# with fit_density() in red and fit_kde() in blue, to be judged by eye.
#
#   Rscript inst/bench/contact-sheet.R [folder]

library(sandpile)

packages <- c("datasets", "MASS", "survival", "ggplot2")
layout <- c(rows = 9, columns = 10)

# Fewer values, or fewer different ones, are a list or a code.
fewest_values <- 20
fewest_distinct <- 8

data_sets <- function(package) {
  found <- new.env()
  items <- utils::data(package = package)$results[, "Item"]
  files <- unique(sub(".*[(](.*)[)]", "\\1", items))
  utils::data(list = files, package = package, envir = found)
  as.list(found, sorted = TRUE)
}

#' A list of the columns worth drawing, without their missing values
columns_of <- function(set) {
  columns <- if (is.data.frame(set) || is.matrix(set) && ncol(set) <= 10) {
    as.list(as.data.frame(set))
  } else {
    list(set)
  }
  numbers <- Filter(function(x) is.numeric(x) && is.null(dim(x)), columns)
  Filter(
    function(x) {
      length(x) >= fewest_values && length(unique(x)) >= fewest_distinct
    },
    lapply(numbers, function(x) as.double(x[is.finite(x)]))
  )
}

#' The ends of a panel: the data, short of any long tail
view_of <- function(x) {
  deciles <- stats::quantile(x, c(0.1, 0.9), names = FALSE)
  wide <- deciles + c(-1.5, 1.5) * diff(deciles)
  grDevices::extendrange(pmin(pmax(wide, min(x)), max(x)), f = 0.12)
}

#' Edges of fine bins that are whole steps wide, so that rounding makes no comb
fine_breaks <- function(x, view, step) {
  width <- diff(view) / min(120, 20 + length(x) / 4)
  if (step > 0) width <- step * max(1, round(width / step))
  origin <- sort(x)[length(x) %/% 2] - step / 2
  ends <- (view - origin) / width
  origin + width * (floor(ends[1]):ceiling(ends[2]))
}

draw_panel <- function(x, name) {
  fit <- fit_density(x)
  kde <- suppressWarnings(fit_kde(x))
  rest <- x[!x %in% fit$point_masses$value]
  view <- view_of(rest)
  breaks <- fine_breaks(rest, view, fit$step)
  bins <- length(breaks) - 1
  bars <- tabulate(findInterval(rest, breaks), bins) / length(x) / diff(breaks)
  t <- seq(view[1], view[2], length.out = 600)
  curve <- ddens(t, fit)
  plot(
    view, c(0, max(curve, min(max(bars), 2 * max(curve)))),
    type = "n", yaxt = "n",
    main = sprintf("%s (%d)", substr(name, 1, 24), length(x))
  )
  graphics::rect(breaks[-1], 0, breaks[1:bins], bars, col = "grey75", lty = 0)
  graphics::lines(t, ddens(t, kde), col = "#0072B2")
  graphics::lines(t, curve, col = "#D5202A", lwd = 2)
  graphics::abline(v = fit$point_masses$value, col = "#009E73", lwd = 2)
}

folder <- c(commandArgs(trailingOnly = TRUE), ".")[1]
sets <- unlist(lapply(packages, data_sets), recursive = FALSE)
columns <- unlist(lapply(sets, columns_of), recursive = FALSE)
columns <- columns[!duplicated(lapply(columns, sort))]

grDevices::png(file.path(folder, "contact-sheet-%d.png"), 2000, 1500)
graphics::par(
  mfrow = layout, mar = c(1.6, 0.3, 1.4, 0.3), mgp = c(2, 0.4, 0), cex = 0.8,
  font.main = 1
)
for (i in seq_along(columns)) draw_panel(columns[[i]], names(columns)[i])
invisible(grDevices::dev.off())
cat(length(columns), "columns\n")
