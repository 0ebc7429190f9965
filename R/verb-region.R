#' Highest-density regions
#'
#' The smallest set that holds a given share of the estimate's mass: all the
#' points where the density is at least some level. With several modes it may be
#' several intervals, unlike the range between two quantiles. Point masses
#' beside a density come first, and the level is `Inf` if they are enough.
#' It searches as [find_modes()] does, and is slower with the same kernels.
#'
#' @inheritParams find_modes
#' @param probs A numeric vector of shares, each strictly between 0 and 1.
#' @param x A `sandpile_region`.
#' @param ... Graphical parameters for the plot of the estimate.
#' @param add A flag: shade the current plot?
#' @returns A `sandpile_region`, a list with `probs`; the density `levels`;
#'   `intervals`, a data frame of `prob`, `lower` and `upper`; and each region's
#'   `mass`, which is more than asked for if the density is flat at the level,
#'   as a histogram's is. `plot()` shades the regions under the estimate. On a
#'   circle, an arc that passes through 0 has `lower` above `upper`.
#'
#'   In several dimensions there are no intervals. In two, `contours` is a data
#'   frame of `prob`, `piece`, `x` and `y`. Except for a histogram or a normal
#'   distribution, the levels come from 32,768 evenly spread draws, and hold
#'   their share to within about 0.005.
#' @references
#' Hyndman, R. J. (1996). Computing and graphing highest density regions. *The
#' American Statistician*, 50, 120--126.
#' @seealso [find_modes()]; [qdens()] for an interval with equal tails.
#' @examples
#' region <- density_region(fit_kde(faithful$eruptions))
#' region
#' plot(region)
#' @export
density_region <- function(fit, probs = c(0.5, 0.9)) {
  if (is_grouped(fit)) {
    return(stack_groups(fit, function(fit) {
      as.data.frame(density_region(fit, probs))
    }))
  }
  fit <- check_estimate(fit)
  probs <- check_shares(probs, "probs")
  if (is_joint(fit)) {
    return(joint_region(fit, probs))
  }
  regions <- if (is_discrete(fit)) {
    lapply(probs, region_of_masses, outline_of(fit))
  } else {
    regions_on_line(fit, probs)
  }
  if (on_circle(fit)) regions <- lapply(regions, join_at_seam, fit$period)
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

#' @param masses A list of points `x` and their probabilities `y`.
#' @returns A list of its `level`, `mass`, and `lower` and `upper` ends.
#' @noRd
region_of_masses <- function(prob, masses) {
  heights <- sort(masses$y, decreasing = TRUE)
  level <- heights[which(cumsum(heights) >= prob * nearly_all)[1]]
  inside <- masses$y >= level
  list(
    level = level, mass = sum(masses$y[inside]), lower = masses$x[inside],
    upper = masses$x[inside]
  )
}

#' Point masses take no room, so each region takes them first
#' @noRd
regions_on_line <- function(fit, probs) {
  spikes <- spikes_of(fit)
  masses <- list(x = spikes$x, y = mass_probabilities(spikes))
  outline <- outline_of(fit)
  part <- continuous_part(fit)
  peaks <- if (!outline$exact) cpp_find_peaks(part$density, outline)
  under_curve <- cpp_highest_regions(
    part, outline, as.double(peaks), probs - sum(masses$y)
  )
  Map(function(prob, region) {
    if (prob * nearly_all <= sum(masses$y)) {
      return(override(region_of_masses(prob, masses), list(level = Inf)))
    }
    started <- findInterval(masses$x, region$lower)
    apart <- masses$x[masses$x > c(-Inf, region$upper)[started + 1]]
    list(
      level = region$level, mass = region$mass + sum(masses$y),
      lower = sort(c(region$lower, apart)), upper = sort(c(region$upper, apart))
    )
  }, probs, under_curve)
}

#' @export
as.data.frame.sandpile_region <- function(x, ...) current_format(x)$intervals

#' @export
print.sandpile_region <- function(x, ...) {
  x <- current_format(x)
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
    if (on_circle(x$fit)) parts <- describe_arcs(parts, rows, x$fit)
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

#' @param parts A character vector: each of the `rows`, by its ends.
#' @noRd
describe_arcs <- function(parts, rows, fit) {
  extent <- as.double(rows$upper) - as.double(rows$lower)
  seam <- paste(" through", format_position(0, fit$unit))
  parts <- paste0(parts, ifelse(extent < 0, seam, ""))
  replace(parts, extent >= fit$period, "the whole circle")
}

describe_level <- function(region, i) {
  # An excess too small to show in a percentage is not worth telling.
  more <- region$mass[i] > region$probs[i] + 1e-3
  paste0(
    if (region$levels[i] == Inf) {
      "point masses alone"
    } else {
      paste("density", format_number(region$levels[i]), "or more")
    },
    if (more) paste("; holds", format_percent(region$mass[i]))
  )
}
