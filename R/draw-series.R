# Plots of several things: their colours, legends and panels.

series_colours <- function(count) {
  if (count > 8) {
    return(grDevices::hcl.colors(count, "Dark 3"))
  }
  okabe_ito <- unname(grDevices::palette.colors(9, "Okabe-Ito"))
  okabe_ito[c(6, 7, 4, 8, 2, 3, 1, 9)[seq_len(count)]]
}

#' @returns A list of `col`, `lty` and `lwd`, each with `count` elements.
#' @noRd
series_styles <- function(count, ...) {
  styles <- list(col = series_colours(count), lty = 1, lwd = 2)
  given <- list(...)
  lapply(
    override(styles, given[intersect(names(given), names(styles))]), rep_len,
    count
  )
}

#' A legend in a row above the frame, where it can cover nothing
#' @param labels A character vector.
#' @param ... Arguments for [graphics::legend()].
#' @noRd
top_legend <- function(labels, ...) {
  labels <- paste0(shorten_each(labels), "  ")
  draw <- function(cex, plot) {
    graphics::legend(
      "bottomleft", labels, ...,
      horiz = TRUE, text.width = NA, bty = "n",
      inset = c(0, 0.985),
      xpd = NA, cex = cex, x.intersp = 0.6, seg.len = 1.4, plot = plot
    )
  }
  share <- draw(0.8, FALSE)$rect$w / abs(diff(graphics::par("usr")[1:2]))
  draw(0.8 / max(share, 1), TRUE)
}

#' Call `draw` with each number up to `count`, each time in a new panel
#' @noRd
in_panels <- function(count, draw) {
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp"))
  on.exit(graphics::par(old))
  size <- graphics::par("din")
  shapes <- cbind(seq_len(count), ceiling(count / seq_len(count)))
  # The largest panels of about 5 by 4, with a cost for each one left empty.
  room <- pmin(size[2] / shapes[, 1] / 4, size[1] / shapes[, 2] / 5) *
    count / (shapes[, 1] * shapes[, 2])
  graphics::par(
    mfrow = shapes[which.max(room), ], mar = c(3.2, 3.2, 3.2, 0.8),
    mgp = c(2, 0.6, 0)
  )
  for (i in seq_len(count)) draw(i)
}

#' The line that stands for an estimate in one dimension
#' @returns A list of `x` and `y`.
#' @noRd
drawn_curve <- function(fit) {
  if (inherits(fit, "sandpile_kde")) {
    return(unclass(fit)[c("x", "y")])
  }
  if (inherits(fit, "sandpile_gaussians")) {
    at <- around_components(fit, -112:112 / 32)
    return(list(x = at, y = density_at(fit, at)))
  }
  outline_of(fit)[c("x", "y")]
}
