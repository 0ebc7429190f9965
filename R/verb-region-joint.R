# Highest-density regions in several dimensions. density_region() documents
# them.

joint_region <- function(fit, probs) {
  found <- region_levels(fit, probs)
  levels <- exp(found$logs)
  new_object(
    list(
      probs = probs, levels = levels, mass = found$mass, fit = fit,
      contours = if (length(fit$names) == 2) region_contours(fit, probs, levels)
    ),
    "sandpile_joint_region"
  )
}

# Enough draws to find a region's extent, and grid lines for a smooth contour.
extent_draws <- 2^12
contour_lines <- 251

#' @returns A data frame of `prob`, `piece`, `x` and `y`.
#' @noRd
region_contours <- function(fit, probs, levels) {
  # The grid reaches to a density e^2 times lower than any level, so that every
  # line closes.
  draws <- even_draws(fit, extent_draws)
  logs <- density_at(fit, draws, log = TRUE)
  inside <- logs >= min(log(levels), max(logs)) - 2
  axes <- lapply(1:2, function(j) {
    ends <- range(draws[inside, j])
    gathered_axis(
      draws[inside, j],
      diff(stats::quantile(draws[, j], c(0.25, 0.75), names = FALSE)) / 2 +
        least_width(ends), contour_lines
    )
  })
  z <- surface_of(fit, axes[[1]], axes[[2]])
  z[c(1, nrow(z)), ] <- 0
  z[, c(1, ncol(z))] <- 0
  lines <- lapply(levels * (1 - log_error), function(level) {
    grDevices::contourLines(axes[[1]], axes[[2]], z, levels = level)
  })
  pieces <- unlist(lines, recursive = FALSE)
  sizes <- lengths(lapply(pieces, `[[`, "x"))
  new_frame(
    prob = rep(rep(probs, lengths(lines)), sizes),
    piece = rep(seq_along(pieces), sizes),
    x = as.double(gather(pieces, "x")),
    y = as.double(gather(pieces, "y"))
  )
}

#' @export
as.data.frame.sandpile_joint_region <- function(x, ...) {
  x <- current_format(x)
  x$contours %||% new_frame(prob = x$probs, level = x$levels, mass = x$mass)
}

#' @export
print.sandpile_joint_region <- function(x, ...) {
  x <- current_format(x)
  facts <- vapply(seq_along(x$probs), function(i) {
    pieces <- unique(x$contours$piece[x$contours$prob == x$probs[i]])
    paste0(
      describe_level(x, i),
      if (!is.null(x$contours)) {
        paste0(", within ", count_of(length(pieces), "contour"))
      }
    )
  }, "")
  print_facts(
    paste("Highest-density regions of", x$fit$name),
    stats::setNames(facts, percent_names(x$probs))
  )
  invisible(x)
}
