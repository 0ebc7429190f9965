#' Plot a normal distribution or a mixture
#'
#' In one dimension, the density over the data's histogram, with a mixture's
#' components dashed. In two, contours or each component's ellipses: see
#' [plot.sandpile_joint()].
#'
#' @inheritParams plot.sandpile_kde
#' @param x A result of [fit_normal()] or [fit_mixture()].
#' @param type A string. For a normal distribution, `"likelihood"` draws the
#'   profile likelihood of a mean; for a mixture, `"bic"` draws the BIC of each
#'   `k`. The others are as for any estimate.
#' @param parm The name or number of the variable whose mean is profiled.
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_normal(midterm))
#' plot(fit_normal(midterm), "likelihood")
#' fit <- fit_mixture(faithful, 1:4)
#' plot(fit)
#' plot(fit, "bic")
#' @export
plot.sandpile_normal <- function(x, type = NULL, ..., parm = 1) {
  if (!identical(type, "likelihood")) {
    return(plot_gaussians(x, type, "likelihood", ...))
  }
  j <- check_vars(parm, x$names, "parm")[1]
  errors <- seq(-4, 4, length.out = 201)
  n <- x$n_effective
  profile <- likelihood_criterion(
    x$mean[[j]] + errors * sqrt(x$cov[j, j] / n), (1 + errors^2 / n)^(-n / 2),
    x$mean[[j]], paste("Mean of", x$names[j])
  )
  plot_criterion(profile, ...)
  invisible(x)
}

#' @rdname plot.sandpile_normal
#' @export
plot.sandpile_mixture <- function(x, type = NULL, ...) {
  if (!identical(type, "bic")) {
    if (is_joint(x)) type <- type %||% "components"
    return(plot_gaussians(x, type, "bic", ...))
  }
  tried <- x$criterion %||% fail("argument", "A marginal has no BIC to draw.")
  bic <- new_criterion(
    tried$k, tried$bic, x$k,
    main = "Components by BIC", xlab = "Number of components",
    ylab = "BIC (lower is better)"
  )
  if (nrow(tried) > 1) bic$frame$xaxp <- c(range(tried$k), diff(range(tried$k)))
  plot_criterion(bic, ...)
  graphics::points(
    tried$k, tried$bic,
    pch = ifelse(tried$degenerate, 4, 16),
    col = plot_colours[["line"]]
  )
  invisible(x)
}

#' @param other A string: the type that the caller draws itself.
#' @noRd
plot_gaussians <- function(fit, type, other, ..., rug = FALSE, truth = NULL,
                           add = FALSE) {
  if (is_joint(fit)) {
    if (!is.null(type)) {
      check_choice(type, "type", c(joint_plot_types(fit), other))
    }
    return(plot.sandpile_joint(fit, type, ..., truth = truth, add = add))
  }
  check_choice(type %||% "density", "type", c("density", "components", other))
  at <- drawn_curve(fit)$x
  sample <- column_sample(fit$table, 1)
  if (!check_flag(add, "add")) {
    bars <- new_histogram(sample, choose_bins(sample, bin_request(sample)))
    edges <- as.double(bars$breaks)
    heights <- with_true_heights(
      c(density_at(fit, at), bars$density), truth, fit, at
    )
    open_density_frame(fit, c(at, edges), heights, list(), TRUE, ...)
    draw_bars(
      edges[-length(edges)], edges[-1], bars$density,
      col = "grey92",
      border = "grey70"
    )
  }
  paint(lines.sandpile_gaussians, list(fit), ...)
  if (fit$k > 1 && !add) {
    parts <- exp(component_logs(fit, matrix(at)))
    graphics::matlines(
      at, parts,
      col = series_colours(fit$k + 1)[-1], lty = 2, lwd = 1.5
    )
  }
  draw_truth(truth, fit, add)
  if (check_flag(rug, "rug")) draw_rug(sample)
  invisible(fit)
}

#' @rdname plot.sandpile_normal
#' @export
lines.sandpile_gaussians <- function(x, ...) {
  outline <- outline_of(x)
  draw_curve(outline$x, outline$y, ...)
  invisible(x)
}

#' Each component's mean, and the ellipses that hold half and 95% of it
#' @noRd
draw_ellipses <- function(fit, ...) {
  angles <- seq(0, 2 * pi, length.out = 121)
  colours <- rep_len(list(...)$col %||% series_colours(fit$k), fit$k)
  for (k in seq_len(fit$k)) {
    for (share in c(0.5, 0.95)) {
      ring <- sqrt(stats::qchisq(share, 2)) * cbind(cos(angles), sin(angles))
      graphics::lines(
        unwhiten(ring, component_scale(fit, k)),
        col = colours[k],
        lwd = list(...)$lwd %||% 2, lty = 1 + (share > 0.5)
      )
    }
  }
  graphics::points(fit$means, pch = 3, lwd = 2, col = colours)
}
