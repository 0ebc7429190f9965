#' Which humps are real? A scan over all bandwidths
#'
#' Smooths the data at many bandwidths, and asks at each place and bandwidth
#' whether the curve rises or falls by more than noise would explain. A
#' significant rise followed by a significant fall is a significant mode. This
#' is the SiZer map of Chaudhuri and Marron.
#'
#' The slope of the Gaussian estimate is divided by its standard error, and
#' compared with Hannig and Marron's threshold: at each bandwidth, the chance of
#' any false rise or fall along the whole axis is about `1 - level`. A place
#' with fewer than 5 effective observations under the kernel is not judged.
#'
#' That chance is not shared among the bandwidths, so a mode that shows at only
#' a few is weak evidence. A mode that is not found may still be there: it may
#' take more data to show. For one p-value on the number of modes, see
#' [test_modes()].
#'
#' @section Awkward data:
#' * **Rounding and heaping.** Bandwidths start at 0.75 of the step, below which
#'   each recorded value would be a hump. Where the steps are wider than usual,
#'   as among the logarithms of small counts, such slopes are set to 0. Ten or
#'   more tight, evenly spaced clumps are read as rounding with jitter.
#' * **Point masses** of 1% or more, such as exact zeros, are listed and set
#'   aside. The map is of the other values.
#' * **Far values** count in every sum, but the grid covers only the bulk, and
#'   a note says how much lies beyond. `from`, `to` or `transform` shows more.
#' * **Hard edges.** Where the data start abruptly, the smoothed curve rises
#'   even if the density is flat or falling. A mode that rests on such a rise,
#'   or fall, is marked in `edge`.
#' * **Sketches** serve unless they have sampling weights. Groups and circular
#'   data are refused.
#'
#' @inheritParams sandpile-data
#' @param x A numeric vector, one of the other classes in [sandpile-data], or a
#'   sketch. For the methods, a result of `scan_modes()`.
#' @param level A number between 0 and 1: the confidence at each bandwidth.
#' @param bw A numeric vector of the kernel's standard deviations, or `NULL` for
#'   41 that run from fine detail to half the width of the data.
#' @param n,from,to Numbers: the grid is `seq(from, to, length.out = n)`.
#' @param transform `"log"`, `"log1p"`, `"sqrt"`, `"asinh"` or `"shifted_log"`,
#'   as in [fit_kde()]; or `NULL`. The transformed values are scanned, so `bw`,
#'   `from`, `to` and the results are on that scale. Its modes need not be those
#'   of the original values.
#' @param ... For `plot()`, graphical parameters. Otherwise it must be empty.
#' @returns A `sandpile_scan`, a list with:
#' * `x` and `bw`, the grid and the bandwidths;
#' * `slope`, a matrix with a row for each `x` and a column for each `bw`: 1
#'   (rises), -1 (falls), 0 (can't tell) or `NA` (too few data);
#' * `density` and `score`, matrices of the same shape: the family of curves,
#'   and each slope over its standard error;
#' * `modes`, a data frame with a row for each mode, followed across bandwidths.
#'   It is significant at `bw_min`, at `bw_max`, and usually between. At `bw`,
#'   the nearest of those to the default, its peak is at `location`, after a
#'   rise at `lower` and before a fall at `upper`. `edge` is `"none"`,
#'   `"lower"`, `"upper"` or `"both"`;
#' * `default_bw`, which [fit_kde()] would choose;
#' * `point_masses`, a data frame of `value` and `prob`;
#' * `level`, `n`, `n_missing` and `notes`.
#'
#' `as.data.frame()` has a row for each `x` and `bw`, with its `density` and
#' `slope`. `plot()` draws the curves above the map.
#' @references
#' Chaudhuri, P. and Marron, J. S. (1999). SiZer for exploration of structures
#' in curves. *Journal of the American Statistical Association*, 94, 807--823.
#'
#' Hannig, J. and Marron, J. S. (2006). Advanced distribution theory for SiZer.
#' *Journal of the American Statistical Association*, 101, 484--499.
#' @seealso [find_modes()] for all the peaks of one estimate, real or not.
#' @examples
#' scan <- scan_modes(faithful$eruptions)
#' scan
#' plot(scan)
#'
#' scan_modes(spine$spondylolisthesis, transform = "shifted_log")
#' @export
scan_modes <- function(x, level = 0.95, ..., bw = NULL, n = 512, from = NULL,
                       to = NULL, transform = NULL, weights = NULL,
                       weight_type = c("sampling", "frequency"),
                       na.rm = FALSE) {
  check_no_dots(...)
  level <- check_share(level, "level")
  n <- check_count(n, "n", least = 2, most = limits$scan_points)
  name <- label_of(substitute(x))
  if (is_lazy(x)) x <- sketch_argument()
  sample <- sample_or_sketch(x, weights, weight_type, na.rm, name)
  check_scannable(sample)
  if (!is.null(transform)) sample <- transformed_for_scan(sample, transform)
  data <- scanned_data(sample)
  points <- scan_points(data, list(adapt = FALSE, n = n, from = from, to = to))
  # The selector's fallbacks only move a mark on the map.
  default_bw <- suppressWarnings(
    run_selector(sample, "auto", "gaussian")$bw,
    classes = "sandpile_warning"
  )
  bandwidths <- scan_bandwidths(bw, data, points, default_bw)
  request <- list(
    x = points, bw = bandwidths$bw, level = level, default_bw = default_bw,
    stepped = data$stepped, least_steps = least_steps
  )
  map <- run_core(cpp_slope_map, data$rest, request)
  edges <- hard_edges(data)
  map$modes <- mode_table(map$modes, edges, data$unit)
  new_object(
    c(
      request[c("x", "bw")], map, request[c("level", "default_bw")],
      list(
        point_masses = data$point_masses, edges = edges,
        share_beyond = cpp_coverage(data$rest, range(points))$share_beyond,
        scale = sample[["scale"]], notes = c(bandwidths$notes, data$notes)
      ),
      sample_fields(sample)
    ),
    "sandpile_scan"
  )
}

check_scannable <- function(sample) {
  check_finite_sample(sample)
  check_spread(sample, "bandwidths to scan", NULL)
  if (isTRUE(sample[["sketch"]]$sampled)) {
    fail("sketch", c(
      "A sketch with sampling weights cannot give the slopes' standard errors,
       which need each row's own weight.",
      i = "Scan the data themselves."
    ))
  }
}

#' The sample on another scale, which its field `scale` describes
#' @param name What the user gave as `transform`.
#' @noRd
transformed_for_scan <- function(sample, name) {
  unbounded <- setdiff(names(transformations), c("logit", "probit"))
  name <- check_choice(name, "transform", unbounded)
  check_sketch_gives(sample, "a transformation", "Sketch transformed values.")
  scale <- c(
    list(transform = name, unit = sample$unit),
    transform_support(name, sample, c(-Inf, Inf))
  )
  rows <- finite_rows(sample)
  values <- transformation_of(scale)$forward(rows$values)
  moved <- reweighted_sample(sample, values, rows$weights)
  check_spread(moved, "bandwidths to scan", NULL)
  kept <- c("n_missing", "minus_infinity", "plus_infinity", "weight_type")
  moved[kept] <- sample[kept]
  moved$name <- paste0(name, "(", sample$name, ")")
  moved$scale <- scale
  moved
}

#' Where `fit_density()` finds that the data stop abruptly, or `NA` at each end
#' @param data A result of `scanned_data()`.
#' @noRd
hard_edges <- function(data) {
  request <- c(
    list(bounds = NULL, smooth = 1, size = data$rest$size),
    check_point_masses(NULL)
  )
  # The scan has a note of its own on what a sketch hides.
  bounds <- suppressWarnings(
    new_density(data$rest, request)$bounds,
    classes = "sandpile_warning_sketch"
  )
  ifelse(is.finite(bounds), data$rest$range, NA_real_)
}

# An edge alone tilts the curve significantly up to about this many bandwidths
# away, in a million values.
edge_reach <- 3.2

#' @param modes A list of double vectors, from the core.
#' @param edges A result of `hard_edges()`.
#' @noRd
mode_table <- function(modes, edges, unit) {
  modes <- lapply(modes, `[`, order(modes$location))
  near <- function(distance) !is.na(distance) & distance < edge_reach * modes$bw
  modes$edge <- c("none", "lower", "upper", "both")[
    1 + near(modes$lower - edges[1]) + 2 * near(edges[2] - modes$upper)
  ]
  places <- c("location", "lower", "upper")
  modes[places] <- lapply(modes[places], with_unit, unit)
  as_frame(modes)
}

#' @export
as.data.frame.sandpile_scan <- function(x, ...) {
  x <- current_format(x)
  new_frame(
    x = with_unit(x$x[row(x$slope)], x$unit), bw = x$bw[col(x$slope)],
    density = as.vector(x$density), slope = as.vector(x$slope)
  )
}
