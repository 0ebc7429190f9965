# Estimates of the same data, overlaid or in panels.

#' @rdname compare_fits
#' @export
plot.sandpile_comparison <- function(x, ..., panels = NULL, truth = NULL,
                                     rug = FALSE, add = FALSE) {
  fits <- x$fits
  first <- fits[[1]]
  if (is_one_distribution(x)) {
    plot(on_data_axis(first), ..., truth = truth, add = add)
    return(invisible(x))
  }
  panels <- check_flag(panels %||% (is_joint(first) && !add), "panels")
  styles <- series_styles(length(fits), ...)
  if (is_joint(first)) {
    plot_joint_comparison(fits, panels, styles, truth, add, ...)
    return(invisible(x))
  }
  curves <- lapply(fits, drawn_curve)
  at <- gather(curves, "x")
  heights <- with_true_heights(gather(curves, "y"), truth, first, at)
  draw <- function(shown, title) {
    if (!check_flag(add, "add")) {
      open_density_frame(first, at, heights, list(main = title), TRUE, ...)
    }
    for (i in shown) {
      style <- lapply(styles, `[`, if (panels) 1 else i)
      if (panels && inherits(fits[[i]], "sandpile_histogram")) {
        plot(fits[[i]], add = TRUE)
      } else {
        do.call(draw_curve, c(curves[[i]], style))
      }
    }
    draw_truth(truth, first, !panels)
    if (check_flag(rug, "rug")) {
      draw_rug(list(values = fitted_rows(first)$values, weighting = "none"))
    }
  }
  if (panels) {
    in_panels(length(fits), function(i) draw(i, names(fits)[i]))
  } else {
    draw(seq_along(fits), paste("Estimates of", first$name))
    if (!is.null(truth)) {
      styles <- Map(c, styles[c("col", "lty", "lwd")], list("black", 2, 1.5))
    }
    if (!add) {
      do.call(
        top_legend,
        c(list(c(names(fits), if (!is.null(truth)) "Truth")), styles)
      )
    }
  }
  invisible(x)
}

# Discrete estimates of the same data all give each value its share of them.
is_one_distribution <- function(comparison) {
  inherits(comparison$fits[[1]], "sandpile_discrete")
}

plot_joint_comparison <- function(fits, panels, styles, truth, add, ...) {
  fits <- lapply(fits, function(fit) {
    if (length(fit$names) > 2) marginal_of(fit, 1:2) else fit
  })
  view <- joint_view(fits[[1]])
  draw <- function(i, defaults) {
    defaults <- c(list(fits[[i]], xlim = view[, 1], ylim = view[, 2]), defaults)
    do.call(plot.sandpile_joint, override(defaults, list(...)), quote = TRUE)
  }
  if (panels) {
    panel <- function(i) draw(i, list(main = names(fits)[i], truth = truth))
    return(in_panels(length(fits), panel))
  }
  for (i in seq_along(fits)) {
    draw(i, list(
      type = "contour", main = paste("Estimates of", fits[[1]]$name),
      probs = c(0.5, 0.95),
      col = styles$col[i], add = add || i > 1,
      truth = if (i == length(fits)) truth
    ))
  }
  if (!add) do.call(top_legend, c(list(names(fits)), styles))
}
