# What a layer draws for the estimates in one panel.
#
# A group's shape is a list of columns: the places `x`, the `density` there, and
# whether each is a `point_mass`. Bars have `xmin`, `xmax`, `width` and the
# share that each has `held`. No place comes twice, or ggplot2 would stack a
# group on itself.

#' How an estimate is drawn
#' @returns A string: `"curve"`; `"lines"`, if it is straight between its own
#'   points; `"bins"`; `"bars"` for probabilities; or `"steps"` for their sums.
#' @noRd
mark_of <- function(fit) {
  if (is_discrete(fit)) {
    return(if (is_cumulative(fit)) "steps" else "bars")
  }
  # A kernel estimate's outline would take a sort of its data.
  if (inherits(fit, "sandpile_kde") || !isTRUE(outline_of(fit)$exact)) {
    return("curve")
  }
  layers <- picture_of(fit, new_canvas())$panels[[1]]$layers
  barred <- "bars" %in% gather(layers, "geom")
  if (barred && is.null(spikes_of(fit)$x)) "bins" else "lines"
}

# An estimate of the distribution function itself has its band on that.
is_cumulative <- function(fit) {
  band <- tryCatch(
    band_of(fit, numeric(), 0.95, TRUE),
    sandpile_error = function(error) NULL
  )
  !is.null(band$cdf)
}

#' @param axis A result of `stat_axis()`.
#' @returns A list with a shape for each of `fits`.
#' @noRd
panel_shapes <- function(fits, axis, request) {
  shapes <- switch(request$mark,
    bins = bin_shapes,
    bars = bar_shapes,
    steps = step_shapes,
    curve_shapes
  )(fits, axis, request)
  if (!is.null(request$band)) {
    shapes <- Map(with_limits, shapes, fits, list(request))
  }
  shapes <- lapply(shapes, function(shape) {
    c(shape, list(point_mass = logical(length(shape$x))))
  })
  if (request$mark %in% c("curve", "lines")) {
    shapes <- spiked_layer_shapes(shapes, fits, axis)
  }
  shapes
}

in_window <- function(x, window) x >= window[1] & x <= window[2]

own_curve <- function(fit, mark) {
  if (mark == "lines") {
    return(outline_of(fit)[c("x", "y")])
  }
  if (is.null(fit[["y"]])) {
    return(whole_curve(fit, new_canvas())[c("x", "y")])
  }
  curve <- list(x = as.double(fit[["x"]]), y = fit[["y"]])
  grounded(curve, range(curve$x) %in% fit[["bounds"]] & !on_circle(fit))
}

# With more groups than this, only a stack needs them at all the same places.
most_sharing <- 8

curve_shapes <- function(fits, axis, request) {
  curves <- lapply(fits, own_curve, request$mark)
  spans <- lapply(seq_along(fits), function(i) {
    trimmed <- request$trim && !on_circle(fits[[i]])
    span <- range(curves[[i]]$x)
    if (trimmed) span <- within_bounds(fits[[i]]$range, span)
    within_bounds(span, axis$window)
  })
  places_for <- function(i, span) {
    curve_places(fits[i], curves[i], span, axis, request)
  }
  whole <- range(unlist(spans))
  alone <- request$in_rows || (request$trim && !request$stacked)
  places <- if (alone) {
    Map(places_for, seq_along(fits), spans)
  } else if (request$stacked || length(fits) <= most_sharing) {
    rep(list(places_for(seq_along(fits), whole)), length(fits))
  } else {
    lapply(seq_along(fits), places_for, whole)
  }
  heights <- Map(finite_density, fits, places)
  if (request$filled) heights <- without_underflow(heights, fits, places[[1]])
  Map(function(x, density, span) {
    if (request$trim) density[!in_window(x, span)] <- 0
    list(x = x, density = density)
  }, places, heights, spans)
}

# A pole is drawn as high as its neighbours reach.
finite_density <- function(fit, x) {
  y <- density_at(fit, x)
  replace(y, !is.finite(y), max(y[is.finite(y)], 0))
}

#' Increasing places within a span, at which all the curves are resolved
#' @noRd
curve_places <- function(fits, curves, span, axis, request) {
  if (span[1] == span[2]) {
    return(span[1])
  }
  own <- any(c("n", "from", "to") %in% names(request$arguments))
  at <- if (own || request$mark == "lines") {
    gather(curves, "x")
  } else {
    shared_grid(fits, curves, new_axis(new_canvas()$x, span))
  }
  if (!own) at <- c(at, bent_places(span, axis))
  at <- sort(unique(c(span, at[in_window(at, span)])))
  at <- at[spread_indices(length(at), max(slivers, request$arguments[["n"]]))]
  jumps <- unlist(lapply(curves, jumps_of))
  if (request$trim && request$stacked) jumps <- c(jumps, gather(fits, "range"))
  # The curves also step aside for a spike, so that each stacks on its own kind.
  spiked <- gather(lapply(fits, spikes_of), "x")
  either_side(at, c(setdiff(jumps, span), spiked), span)
}

#' The places `at`, with one just before and after each jump but none on it
#' @noRd
either_side <- function(at, jumps, span) {
  if (length(jumps) == 0) {
    return(at)
  }
  at <- setdiff(at, jumps)
  jumps <- unique(jumps[in_window(jumps, span)])
  jumps <- jumps[spread_indices(length(jumps), slivers)]
  beside <- c(jumps - hair_of(span), jumps + hair_of(span))
  sort(unique(c(at, beside[in_window(beside, span)])))
}

# Too short to see, but longer than any allowance for rounding at an edge.
hair_of <- function(span) max(1e-9 * diff(span), 16 * least_width(span))

# Places that are even on the page, where the coordinates are transformed.
bent_places <- function(span, axis) {
  if (!is.null(axis$bend) && axis$bend$name != "identity") {
    ends <- axis$bend$transform(axis$sign * span)
    even <- seq(ends[1], ends[2], length.out = shared_points)
    axis$sign * axis$bend$inverse(even)
  }
}

# So slight a density is 0 to the eye, but can still be divided by another.
least_density <- 1e-280

# Far from all the data, the groups' shares are in their logarithms alone.
without_underflow <- function(heights, fits, x) {
  faint <- which(do.call(pmax, heights) < least_density)
  logs <- lapply(fits, density_at, x[faint], log = TRUE)
  top <- pmax(do.call(pmax, logs), -.Machine$double.xmax)
  Map(function(y, own) {
    replace(y, faint, least_density * exp(own - top))
  }, heights, logs)
}

spiked_layer_shapes <- function(shapes, fits, axis) {
  spikes <- lapply(fits, function(fit) {
    masses <- spikes_of(fit)
    seen <- in_window(masses$x, axis$window)
    list(x = masses$x[seen], prob = mass_probabilities(masses)[seen])
  })
  # As in `with_second_axis()`: a slight mass must not tower over the curves.
  most <- max(gather(spikes, "prob"), 0.2)
  peak <- max(gather(shapes, "density"), 0)
  per_mass <- if (peak > least_density) peak / most else 1
  Map(function(shape, own) {
    shape$prob <- rep(NA_real_, length(shape$x))
    if (length(own$x) == 0) {
      return(shape)
    }
    own$density <- per_mass * own$prob
    own$point_mass <- rep(TRUE, length(own$x))
    rows <- join_frames(list(shape, own))
    lapply(rows, `[`, order(rows$x))
  }, shapes, spikes)
}

bin_shapes <- function(fits, axis, request) {
  edges <- lapply(fits, support_of)
  # Bins that differ can be stacked only in the pieces that they share.
  pieces <- if (request$stacked) sort(unique(unlist(edges)))
  Map(function(fit, own) {
    cuts <- pieces %||% own
    density <- density_at(fit, midpoints(cuts))
    bin <- findInterval(midpoints(cuts), own, all.inside = TRUE)
    held <- density * diff(own)[bin]
    bars <- list(xmin = cuts[-length(cuts)], xmax = cuts[-1])
    cut_to_window(c(bars, list(density = density, held = held)), axis)
  }, fits, edges)
}

# Violins and bars leave a gap; ridges overlap, as far as leaves each in view.
usual_thickness <- c(apart = 0.9, overlapping = 1.4)

bar_shapes <- function(fits, axis, request) {
  bars <- lapply(fits, function(fit) {
    own <- bars_of(fit)
    if (!is.null(axis$categories)) {
      own$at <- as.double(match(as.character(own$values), axis$categories))
    }
    own
  })
  at <- sort(unique(gather(bars, "at")))
  step <- if (length(at) > 1 && is.null(axis$categories)) min(diff(at)) else 1
  half <- step * (request$thickness %||% usual_thickness[["apart"]]) / 2
  lapply(bars, function(own) {
    # Every group has every bar, so that dodged ones keep their places.
    prob <- c(0, own$prob)[match(at, own$at, nomatch = 0) + 1]
    cut_to_window(list(
      x = at, xmin = at - half, xmax = at + half, density = prob, held = prob
    ), axis)
  })
}

# ggplot2 would drop a bar that a limit cuts.
cut_to_window <- function(bars, axis) {
  bars$width <- bars$xmax - bars$xmin
  bars$prob <- bars$held
  ends <- c("xmin", "xmax")
  bars[ends] <- lapply(bars[ends], within_bounds, axis$window)
  middle <- bars[["x"]] %||% (bars$xmin / 2 + bars$xmax / 2)
  bars$x <- within_bounds(middle, axis$window)
  lapply(bars, `[`, bars$xmin < bars$xmax)
}

# The first and last levels of an ECDF run on for this share of its range.
step_margin <- 0.03

step_shapes <- function(fits, axis, request) {
  steps <- lapply(fits, function(fit) {
    x <- point_masses_of(fit)$x
    x[is.finite(x)]
  })
  ranges <- lapply(steps, range)
  whole <- range(unlist(ranges))
  margin <- step_margin * if (diff(whole) > 0) diff(whole) else 1
  whole <- within_bounds(whole + c(-1, 1) * margin, axis$window)
  hair <- hair_of(whole)
  places <- lapply(steps, function(x) {
    # The steps that pass each sliver of the height, and of the width.
    even <- seq(whole[1], whole[2], length.out = slivers / 4)
    passed <- count_up_to(even, x)
    kept <- c(spread_indices(length(x), slivers / 4), passed, passed + 1)
    x <- x[unique(within_bounds(kept, c(1, length(x))))]
    c(whole, x - hair, x)
  })
  if (request$stacked) places <- rep(list(unlist(places)), length(fits))
  Map(function(fit, x, own) {
    trimmed <- request$trim && !request$stacked
    span <- if (trimmed) within_bounds(own - c(hair, 0), whole) else whole
    x <- sort(unique(x[in_window(x, span)]))
    cdf <- cdf_at(fit, x)
    list(x = x, density = cdf, cdf = cdf)
  }, fits, places, ranges)
}

with_limits <- function(shape, fit, request) {
  usual <- if (request$mark == "steps") "simultaneous" else "pointwise"
  band <- request$band
  limits <- band_columns(fit, shape$x, band$level, band$type %||% usual)
  highest <- max(limits$upper[is.finite(limits$upper)], 0)
  shape$conf.low <- pmin(limits$lower, highest)
  shape$conf.high <- pmin(limits$upper, highest)
  shape
}
