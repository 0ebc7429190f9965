#' Highest-density regions
#'
#' The smallest set that holds a given share of the estimate's mass: all the
#' points where the density is at least some level. With several modes it may be
#' several intervals, unlike the range between two quantiles.
#'
#' @inheritParams find_modes
#' @param probs A numeric vector of shares, each strictly between 0 and 1.
#' @param x A `sandpile_region`.
#' @param ... Graphical parameters for the plot of the estimate.
#' @param add A flag: shade the current plot?
#' @returns A `sandpile_region`, a list with `probs`; the density `levels`;
#'   `intervals`, a data frame of `prob`, `lower` and `upper`; and each region's
#'   `mass`, which is more than asked for if the density is flat at the level,
#'   as a histogram's is. `plot()` shades the regions under the estimate.
#'
#'   In several dimensions there are no intervals. In two, `contours` is a data
#'   frame of `prob`, `piece`, `x` and `y`. Except for a histogram or a normal
#'   distribution, the levels come from 32,768 evenly spread draws, and hold
#'   their share to within about 0.005.
#' @examples
#' region <- density_region(fit_kde(faithful$eruptions))
#' region
#' plot(region)
#' @export
density_region <- function(fit, probs = c(0.5, 0.9)) {
  check_estimate(fit)
  probs <- check_shares(probs, "probs")
  if (is_joint(fit)) {
    return(joint_region(fit, probs))
  }
  outline <- outline_of(fit)
  regions <- if (inherits(fit, "sandpile_discrete")) {
    lapply(probs, region_of_atoms, outline)
  } else {
    lapply(probs, region_under_curve, fit, with_masses(fit, outline))
  }
  intervals <- new_frame(
    prob = rep(probs, lengths(lapply(regions, `[[`, "lower"))),
    lower = as_data_values(fit, gather(regions, "lower")),
    upper = as_data_values(fit, gather(regions, "upper"))
  )
  new_object(
    list(
      probs = probs, levels = gather(regions, "level"), intervals = intervals,
      mass = gather(regions, "mass"), fit = fit
    ),
    "sandpile_region"
  )
}

region_of_atoms <- function(prob, outline) {
  heights <- sort(outline$y, decreasing = TRUE)
  level <- heights[which(cumsum(heights) >= prob * (1 - 1e-12))[1]]
  inside <- outline$y >= level
  list(
    level = level, lower = outline$x[inside], upper = outline$x[inside],
    mass = sum(outline$y[inside])
  )
}

#' Add the CDF to an outline, and a smooth estimate's very peaks
#' @noRd
with_masses <- function(fit, outline) {
  outline$cdf <- cdf_at(fit, outline$x)
  if (outline$exact) {
    return(outline)
  }
  add_points(outline, fit, outline_modes(fit, outline)$x)
}

add_points <- function(outline, fit, x) {
  rising <- order(c(outline$x, x))
  outline$x <- c(outline$x, x)[rising]
  outline$y <- c(outline$y, density_at(fit, x))[rising]
  outline$cdf <- c(outline$cdf, cdf_at(fit, x))[rising]
  outline
}

#' Find the level on the outline, add points where it crosses, and repeat
#' @noRd
region_under_curve <- function(prob, fit, outline) {
  for (round in 1:8) {
    level <- level_holding(prob, outline)
    # Heights that differ only by the estimate's error are on the same flat.
    inside <- outline$y >= level * (1 - 1e-9)
    crossed <- which(diff(inside) != 0 & diff(outline$x) > 0)
    if (length(crossed) == 0 || round == 8) break
    between <- outline$x[crossed] + outer(diff(outline$x)[crossed], 1:15 / 16)
    outline <- add_points(outline, fit, as.vector(between))
  }
  lower <- outline$x[diff(c(FALSE, inside)) > 0]
  upper <- outline$x[diff(c(inside, FALSE)) < 0]
  list(
    level = level, lower = lower, upper = upper,
    mass = sum(cdf_at(fit, upper) - cdf_at(fit, lower))
  )
}

#' The highest level above which straight lines through an outline hold `prob`
#' @noRd
level_holding <- function(prob, outline) {
  last <- length(outline$y)
  low <- pmin(outline$y[-1], outline$y[-last])
  high <- pmax(outline$y[-1], outline$y[-last])
  mass <- diff(outline$cdf)
  level_by <- function(heights) {
    falling <- order(-heights)
    enough <- cumsum(mass[falling]) >= prob * (1 - 1e-12)
    heights[falling][c(which(enough), last - 1)[1]]
  }
  bracket <- c(level_by(low), level_by(high))
  wanted <- prob - sum(mass[low >= bracket[2]])
  open <- which(low < bracket[2] & high > bracket[1])
  for (step in 1:55) {
    level <- bracket[1] / 2 + bracket[2] / 2
    share <- (high[open] - level) / (high[open] - low[open])
    enough <- sum(mass[open] * pmin(pmax(share, 0), 1), na.rm = TRUE) >= wanted
    bracket[2 - enough] <- level
  }
  bracket[1]
}

#' @export
as.data.frame.sandpile_region <- function(x, ...) x$intervals

#' @export
print.sandpile_region <- function(x, ...) {
  facts <- vapply(seq_along(x$probs), function(i) {
    rows <- x$intervals[x$intervals$prob == x$probs[i], ]
    ends <- c(rows$lower, rows$upper)
    ends <- if (is.character(ends) || is.factor(ends) || is.logical(ends)) {
      as.character(ends)
    } else {
      format_position(as.double(ends), x$fit$unit)
    }
    ends <- matrix(ends, ncol = 2)
    parts <- ifelse(
      ends[, 1] == ends[, 2], ends[, 1], paste(ends[, 1], "to", ends[, 2])
    )
    paste0(
      toString(utils::head(parts, 8)),
      if (nrow(rows) > 8) paste(" and", format_count(nrow(rows) - 8), "more"),
      " (", describe_level(x, i), ")"
    )
  }, "")
  print_facts(
    paste("Highest-density regions of", x$fit$name),
    stats::setNames(facts, percent_names(x$probs))
  )
  invisible(x)
}

describe_level <- function(region, i) {
  more <- region$mass[i] > region$probs[i] + 1e-3
  paste0(
    "density ", format_number(region$levels[i]), " or more",
    if (more) paste("; holds", format_percent(region$mass[i]))
  )
}
