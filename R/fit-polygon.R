#' Frequency polygon and averaged shifted histogram
#'
#' Two steps from the histogram towards a smooth curve. Both are densities, with
#' all the verbs of [ddens()].
#'
#' The **frequency polygon** joins the middles of the histogram's tops, and
#' comes down to 0 half a bin beyond each end. With unequal bins, each height is
#' the bin's share over half the distance between its neighbours' middles, which
#' keeps the area at 1.
#'
#' The **averaged shifted histogram** is the mean of `shifts` histograms, each
#' with its edges moved on by `1 / shifts` of a bin, so that the choice of
#' origin hardly matters.
#'
#' @inheritParams sandpile-data
#' @inheritParams sandpile-groups
#' @param ... Arguments of [fit_histogram()] that choose the bins: `breaks`,
#'   `bins`, `width`, `origin`, `range`, `closed` and `pretty`.
#' @param shifts A whole number, up to 256.
#' @returns A `sandpile_polygon`, whose `x` and `y` are its corners; or a
#'   `sandpile_ash`, which has a `density` between each pair of `breaks`, also
#'   given as `x` (the middles) and `y`. Both have the histogram's `width`,
#'   `rule`, `n`, `n_missing` and `n_outside`.
#' @references
#' Scott, D. W. (1985). Averaged shifted histograms: effective nonparametric
#' density estimators in several dimensions. *The Annals of Statistics*, 13,
#' 1024--1040.
#'
#' Scott, D. W. (1992). *Multivariate Density Estimation: Theory, Practice, and
#' Visualization*. Wiley.
#' @seealso [fit_histogram()], [fit_kde()]
#' @examples
#' plot(fit_histogram(faithful$eruptions, width = 0.5))
#' lines(fit_polygon(faithful$eruptions, width = 0.5))
#' lines(fit_ash(faithful$eruptions, width = 0.5), col = "#D55E00")
#' @export
fit_polygon <- function(x, ..., weights = NULL,
                        weight_type = c("sampling", "frequency"),
                        na.rm = FALSE, by = NULL, data = NULL) {
  if (has_groups(x)) {
    return(fit_each_group(fit_polygon, share_bins, in_shared_bins(new_polygon)))
  }
  name <- label_of(substitute(x))
  sample <- sample_or_sketch(x, weights, weight_type, na.rm, name)
  new_polygon(sample, bins_from_dots(check_finite_sample(sample), ...))
}

#' @param chosen A result of `choose_bins()`.
#' @noRd
new_polygon <- function(sample, chosen) {
  counted <- count_bins(sample, chosen$edges, chosen$closed)
  corners <- midpoints(extend_edges(chosen$edges, 1))
  heights <- counted$counts / sum(counted$counts) / (diff(corners, lag = 2) / 2)
  new_object(
    c(
      list(x = corners, y = c(0, heights, 0)),
      binned_fields(sample, chosen, counted)
    ),
    c("sandpile_polygon", "sandpile_piecewise", "sandpile_estimate")
  )
}

#' @rdname fit_polygon
#' @export
fit_ash <- function(x, shifts = 8, ..., weights = NULL,
                    weight_type = c("sampling", "frequency"), na.rm = FALSE,
                    by = NULL, data = NULL) {
  if (has_groups(x)) {
    quickly <- in_shared_bins(new_ash, function(sample, chosen, first) {
      with_shifts(sample, chosen, first$shifts)
    })
    return(fit_each_group(fit_ash, share_bins, quickly))
  }
  shifts <- check_count(shifts, "shifts", most = limits$shifts)
  name <- label_of(substitute(x))
  sample <- sample_or_sketch(x, weights, weight_type, na.rm, name)
  chosen <- bins_from_dots(check_finite_sample(sample), ...)
  new_ash(sample, with_shifts(sample, chosen, shifts))
}

#' @param chosen A result of `choose_bins()`.
#' @returns That, with the edges of the `fine` bins; the `breaks` and `mids` of
#'   those and as many more as the shifts reach; and the `spans` of whole bins.
#' @noRd
with_shifts <- function(sample, chosen, shifts) {
  fine <- on_cell_edges(shifted_edges(chosen$edges, shifts), sample, shifts)
  edges <- extend_edges(fine, shifts - 1)
  c(chosen, list(
    shifts = shifts, fine = fine, breaks = with_unit(edges, sample$unit),
    mids = midpoints(edges), spans = diff(edges, lag = shifts)
  ))
}

#' @param chosen A result of `with_shifts()`.
#' @noRd
new_ash <- function(sample, chosen) {
  shifts <- chosen$shifts
  counted <- count_bins(sample, chosen$fine, chosen$closed)

  # Each run of `shifts` fine bins is one bin of one of the histograms.
  padding <- numeric(shifts - 1)
  shares <- c(padding, counted$counts / sum(counted$counts), padding)
  heights <- running_sum(shares, shifts) / chosen$spans
  density <- running_sum(c(padding, heights, padding), shifts) / shifts
  fields <- list(
    x = chosen$mids, y = density, breaks = chosen$breaks, density = density,
    shifts = shifts
  )
  new_object(
    c(fields, binned_fields(sample, chosen, counted)),
    c(
      "sandpile_ash", "sandpile_steps", "sandpile_piecewise",
      "sandpile_estimate"
    )
  )
}

bins_from_dots <- function(sample, ...) {
  known <- names(formals(bin_request))[-1]
  unknown <- setdiff(names(list(...)), c("", known))
  if (length(unknown) > 0 || ...length() > length(known)) {
    fail_unknown_argument(
      unknown, c("x", known, "weights", "weight_type", "na.rm")
    )
  }
  choose_bins(sample, bin_request(sample, ...))
}

#' Add `count` more bins at each end, as wide as the end bin
#' @noRd
extend_edges <- function(edges, count) {
  widths <- diff(edges)
  c(
    edges[1] - widths[1] * rev(seq_len(count)), edges,
    max(edges) + widths[length(widths)] * seq_len(count)
  )
}

#' Where whole bins lie on a sketch's cells, shift them by whole cells too
#' @param fine A result of `shifted_edges()`.
#' @noRd
on_cell_edges <- function(fine, sample, shifts) {
  if (!is_coarse(sample)) {
    return(fine)
  }
  moved <- round(fine / sample$sketch$width) * sample$sketch$width
  whole <- seq(1, length(fine), by = shifts)
  if (all(moved[whole] == fine[whole], diff(moved) > 0)) moved else fine
}

shifted_edges <- function(edges, shifts) {
  check_bin_count((length(edges) - 1) * shifts)
  fine <- subdivide(edges, shifts)
  if (any(diff(fine) <= 0)) {
    fail("argument", "The bins are too narrow, for values this large, to be cut
                      into {shifts} {.arg shifts}.")
  }
  fine
}

#' @export
density_at.sandpile_polygon <- function(fit, x, log = FALSE, ...) {
  density <- stats::approx(fit$x, fit$y, x, rule = 2, ties = "ordered")$y
  if (log) log(density) else density
}

#' @export
derivative_at.sandpile_polygon <- function(fit, x, order, log = FALSE) {
  if (order == 2) {
    fail("verb", c(
      "A frequency polygon is straight between its corners, so it has a slope
       but no second derivative.",
      i = "{.fn fit_density} and {.fn fit_kde} give curves that have both."
    ))
  }
  rises <- c(0, diff(fit$y), 0)
  widths <- c(1, diff(fit$x), 1)
  heights <- if (log) density_at(fit, x) else 1
  slope_of <- function(piece) rises[piece] / heights / widths[piece]
  after <- count_up_to(x, fit$x) + 1
  # The two pieces differ only at a corner.
  slopes <- slope_of(after - x %in% fit$x) / 2 + slope_of(after) / 2
  replace(slopes, which(heights == 0), NaN)
}

#' @export
describe.sandpile_polygon <- function(fit) {
  describe_bins(fit, "Frequency polygon")
}

#' @export
describe.sandpile_ash <- function(fit) {
  describe_bins(fit, "Averaged shifted histogram")
}
