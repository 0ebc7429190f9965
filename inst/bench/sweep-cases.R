# The calls that the sweep times, on the variables of sweep_data().
#
# An entry has the smaller size, then the default call, then the others. Calls
# on several columns have a second entry, with a size and a default of its own.
# each() stands for each of its values in turn, and explained() marks a call
# whose help page says why it is costly.

cases <- function(n, ...) list(n = n, calls = eval(substitute(alist(...))))

kernels <- setdiff(kernel_table()$kernel, "gaussian")
selectors <- c(
  "normal", "nrd", "nrd0", "dpi", "sj", "isj", "bcv", "lscv", "mlcv"
)
bin_rules <- c(
  "scott", "fd", "sqrt", "sturges", "rice", "doane", "plugin", "cv", "log",
  "quantile", "blocks"
)
boundaries <- c("reflect", "vanish", "renormalize", "truncate", "linear")
transforms <- c("log", "log1p", "sqrt", "asinh", "shifted_log")
groups <- alist(few, many)
tables <- alist(d2, d3)

# The kinds of fit that the verbs are given.
kinked_fits <- alist(
  fit_kde(x, kernel = "epanechnikov"), fit_kde(x, kernel = "exponential")
)
asymmetric_fits <- alist(
  fit_kde(u, bounds = 0:1, boundary = "beta"),
  fit_kde(u, bounds = c(0, Inf), boundary = "gamma")
)
with_bands <- c(alist(fit_kde(x)), kinked_fits, alist(
  fit_kde(x, transform = "log"), fit_kde(u, bounds = 0:1),
  fit_kde(x, period = 5), fit_density(x), fit_histogram(x), fit_normal(x)
))
smooth_fits <- c(with_bands, asymmetric_fits, alist(
  fit_kde(u, bounds = 0:1, boundary = each(c("linear", "truncate"))),
  fit_polygon(x), fit_ash(x), fit_mixture(x, 2)
))
line_fits <- c(smooth_fits, alist(fit_pmf(x), fit_kde(x, by = few)))
symmetric_fits <- setdiff(line_fits, asymmetric_fits)
joint_fits <- alist(
  fit_kde(each(tables)), fit_kde(d2, kernel = "epanechnikov"),
  fit_kde(d2, bounds = list(a = c(0, Inf))), fit_kde(d2, transform = "log"),
  fit_histogram(d2), fit_normal(d2), fit_mixture(d2, 2)
)
classifier_fits <- alist(
  fit_classifier(d2, class), fit_classifier(each(alist(x, d3)), class),
  fit_classifier(d2, class, each(c(
    "naive_kde", "naive_density", "normal", "mixture", "histogram"
  )))
)

#' @param layer A function that makes a ggplot2 layer, with the arguments `...`.
#' @param x,y,fill,weights Vectors or `NULL`: the aesthetics.
built <- function(layer, x, ..., y = NULL, fill = NULL, weights = NULL) {
  columns <- list(x = x, y = y, fill = fill, weight = weights)
  data <- as.data.frame(Filter(Negate(is.null), columns))
  mapping <- do.call(ggplot2::aes, sapply(names(data), as.name))
  ggplot2::ggplot_build(ggplot2::ggplot(data, mapping) + layer(...))
}

printed <- function(object) utils::capture.output(print(object))

sketched <- function(x, ..., weights = NULL) {
  if (is.data.frame(x)) x <- as.matrix(x)
  sketch_sample(x, ..., weights = weights)
}

sweep_cases <- list(
  box_summary = cases(
    1e5, box_summary(x), box_summary(x, type = each(1:9, "hinges")),
    box_summary(x, each(groups)), box_summary(d3), box_summary(x, coef = 0)
  ),
  compare_fits = cases(
    1e4, compare_fits(each(setdiff(smooth_fits, asymmetric_fits))),
    explained(compare_fits(each(asymmetric_fits)))
  ),
  compare_fits = cases(2e3, compare_fits(each(joint_fits))),
  conditional = cases(2e3, conditional(each(joint_fits), c(a = 10))),
  ddens = cases(
    1e4, ddens(x, each(symmetric_fits)),
    explained(ddens(u, each(asymmetric_fits))),
    ddens(x, fit_kde(x, kernel = each(setdiff(kernels, "rectangular")))),
    explained(ddens(x, fit_kde(x, kernel = "rectangular"))),
    ddens(x, fit_kde(x), log = TRUE), ddens(x, fit_kde(x), deriv = each(1:2))
  ),
  ddens = cases(2e3, ddens(d3, each(joint_fits))),
  density_band = cases(
    1e4, density_band(each(with_bands, alist(fit_ecdf(x)))),
    density_band(each(with_bands), type = "simultaneous")
  ),
  density_region = cases(
    1e4, density_region(each(setdiff(symmetric_fits, kinked_fits))),
    explained(density_region(each(kinked_fits, asymmetric_fits)))
  ),
  density_region = cases(2e3, density_region(each(joint_fits))),
  dkernel = cases(1e4, dkernel(p), dkernel(p, each(kernels))),
  expected_value = cases(
    1e4, expected_value(each(symmetric_fits), abs),
    explained(expected_value(each(asymmetric_fits), abs))
  ),
  find_modes = cases(
    1e4, find_modes(each(setdiff(symmetric_fits, kinked_fits))),
    explained(find_modes(each(kinked_fits, asymmetric_fits)))
  ),
  find_modes = cases(
    2e3, find_modes(fit_kde(d2)), explained(find_modes(fit_kde(d3))),
    find_modes(each(joint_fits[-1]))
  ),
  fit_ash = cases(
    1e5, fit_ash(x), fit_ash(x, 256), fit_ash(x, by = each(groups))
  ),
  fit_bernoulli = cases(
    1e5, fit_bernoulli(class), fit_bernoulli(class, by = each(groups))
  ),
  fit_classifier = cases(1e3, each(classifier_fits)),
  fit_density = cases(
    1e4, fit_density(x), fit_density(u, 0:1), fit_density(day),
    fit_density(x, smooth = each(0.25, 4)), fit_density(x, point_masses = NULL),
    fit_density(x, by = few), explained(fit_density(x, by = many)),
    fit_density(sketched(x))
  ),
  fit_ecdf = cases(
    1e4, fit_ecdf(x), fit_ecdf(day), fit_ecdf(x, by = each(groups))
  ),
  fit_histogram = cases(
    1e5, fit_histogram(x), fit_histogram(x, each(bin_rules)),
    fit_histogram(x, bins = 1e4), fit_histogram(x, closed = "left"),
    fit_histogram(x, pretty = TRUE), fit_histogram(x, period = 5),
    fit_histogram(day), fit_histogram(x, by = each(groups)),
    fit_histogram(d2), explained(fit_histogram(d3))
  ),
  fit_kde = cases(
    1e4, fit_kde(x), fit_kde(x, kernel = each(kernels)),
    fit_kde(x, adjust = each(0.1, 10)), fit_kde(x, n = 1e4),
    fit_kde(u, bounds = 0:1, boundary = each(boundaries)),
    fit_kde(u, bounds = c(0, Inf)), explained(each(asymmetric_fits)),
    explained(fit_kde(u, bounds = 0:1, boundary = "beta_modified")),
    fit_kde(x, transform = each(transforms)),
    fit_kde(u, bounds = 0:1, transform = each("logit", "probit")),
    fit_kde(x, period = each(1, 5, 360)), fit_kde(day),
    fit_kde(day, period = each("week", "year")), fit_kde(x, by = each(groups)),
    fit_kde(sketched(x))
  ),
  fit_kde = cases(
    2e3, fit_kde(each(tables)), fit_kde(d2, diagonal = TRUE),
    fit_kde(d2, kernel = each(setdiff(kernels, "exponential"))),
    explained(fit_kde(d2, kernel = "exponential")),
    fit_kde(d2, transform = "log"),
    fit_kde(d2, bounds = c(0, Inf), boundary = each("reflect", "truncate"))
  ),
  fit_mixture = cases(
    1e3, fit_mixture(x), fit_mixture(each(tables)), fit_mixture(x, by = few),
    fit_mixture(d2, covariance = each("diagonal", "spherical", "tied"))
  ),
  fit_normal = cases(
    1e5, fit_normal(x), fit_normal(each(tables)),
    fit_normal(x, by = few), explained(fit_normal(x, by = many))
  ),
  fit_pmf = cases(
    1e4, fit_pmf(x), fit_pmf(each(alist(text, class, day))),
    fit_pmf(text, by = each(groups))
  ),
  fit_polygon = cases(1e5, fit_polygon(x), fit_polygon(x, by = each(groups))),
  geom_estimate = cases(
    1e4, built(geom_estimate, x), built(geom_estimate, x, band = TRUE),
    built(geom_estimate, x, fit = each(alist(fit_histogram, fit_ecdf))),
    built(geom_estimate, x, y = factor(few))
  ),
  geom_kde = cases(
    1e4, built(geom_kde, x), built(geom_kde, x, band = TRUE),
    built(geom_kde, x, fill = factor(few), position = "stack")
  ),
  geom_kde_2d = cases(
    1e4, built(geom_kde_2d, x, y = p, filled = each(FALSE, TRUE))
  ),
  kernel_table = cases(1e3, kernel_table()),
  marginal = cases(2e3, marginal(each(joint_fits), "a")),
  outlier_scores = cases(
    1e4, outlier_scores(each(line_fits)), outlier_scores(fit_kde(x), p)
  ),
  outlier_scores = cases(2e3, outlier_scores(each(joint_fits))),
  overview = cases(
    1e4, overview(d3), overview(d3, few), explained(overview(d3, many)),
    overview(data.frame(text, day, class))
  ),
  pdens = cases(
    1e4, pdens(x, each(symmetric_fits, alist(fit_ecdf(x)))),
    explained(pdens(u, each(asymmetric_fits)))
  ),
  plot_kernels = cases(1e3, plot_kernels()),
  plot_scatter = cases(
    1e4, plot_scatter(d2), plot_scatter(d2, margins = TRUE),
    plot_scatter(d2, contours = TRUE)
  ),
  qdens = cases(1e3, qdens(p, each(line_fits, alist(fit_ecdf(x))))),
  rdens = cases(
    1e4, rdens(n, each(symmetric_fits)),
    explained(rdens(n, each(asymmetric_fits)))
  ),
  rdens = cases(2e3, rdens(n, each(joint_fits))),
  sample_quantile = cases(
    1e5, sample_quantile(x), sample_quantile(x, type = each(1:9)),
    sample_quantile(x, ppoints(1000)), sample_quantile(x, by = each(groups))
  ),
  sample_summary = cases(
    1e5, sample_summary(x), sample_summary(x, each(groups)), sample_summary(d3),
    sample_summary(x, period = 5)
  ),
  scan_modes = cases(
    1e4, scan_modes(x), scan_modes(x, transform = each(transforms))
  ),
  screen_sample = cases(
    1e4, screen_sample(x), screen_sample(x, missing = 10, valid = c(1, 12)),
    screen_sample(text, "n/a"), screen_sample(x, by = each(groups))
  ),
  select_bandwidth = cases(
    1e4, select_bandwidth(x), select_bandwidth(x, each(selectors)),
    explained(select_bandwidth(x, "holdout")),
    select_bandwidth(x, "mlcv", "epanechnikov"),
    explained(select_bandwidth(x, each("lscv", "holdout"), "epanechnikov")),
    select_bandwidth(u, bounds = 0:1),
    select_bandwidth(x, each("auto", "sj", "lscv"), period = 5)
  ),
  select_bandwidth = cases(
    1e3, select_bandwidth(each(tables)), select_bandwidth(d2, diagonal = TRUE),
    select_bandwidth(d2, "plugin"), explained(select_bandwidth(d3, "plugin")),
    select_bandwidth(each(tables), "normal"),
    explained(select_bandwidth(each(tables), each("lscv", "mlcv", "holdout")))
  ),
  select_bins = cases(1e4, select_bins(x), select_bins(x, each(bin_rules))),
  simulate_risk = cases(
    1e3, simulate_risk("kde", n = n, reps = 3),
    simulate_risk(
      each("histogram", "polygon", "ash", "density", "normal"),
      n = n, reps = 3
    )
  ),
  sketch_partitions = cases(1e4, sketch_partitions(split(x, few), identity)),
  sketch_sample = cases(
    1e5, sketched(x), sketched(x, cells = 16),
    explained(sketched(x, cells = 2^20)), explained(sketched(d2))
  ),
  stat_estimate = cases(1e4, built(stat_estimate, x, geom = "line")),
  stem_leaf = cases(
    1e4, stem_leaf(x), stem_leaf(x, 2), stem_leaf(x, by = each(groups))
  ),
  test_modes = cases(
    1e4, test_modes(x), test_modes(x, 2),
    test_modes(x, method = each("silverman", "excess_mass"))
  ),

  # Methods
  plot = cases(
    1e4, plot(each(line_fits)), plot(fit_ecdf(x)),
    explained(plot(fit_kde(x), each("bumps", "pillow"))),
    plot(fit_kde(x), rug = TRUE),
    plot(fit_kde(x, by = few), each("panels", "ridges", "violin", "stack")),
    plot(box_summary(x)), plot(scan_modes(x)), plot(overview(d3)),
    plot(screen_sample(x))
  ),
  plot = cases(
    2e3, plot(each(joint_fits)), plot(fit_classifier(d2, class)),
    plot(fit_kde(d2), each("image", "persp", "conditional"))
  ),
  predict = cases(1e3, predict(each(classifier_fits))),
  print = cases(1e4, printed(each(line_fits))),
  print = cases(2e3, printed(each(joint_fits))),
  summary = cases(
    1e4, summary(each(symmetric_fits)),
    explained(summary(each(asymmetric_fits)))
  ),
  summary = cases(2e3, summary(each(joint_fits))),
  summary = cases(1e3, summary(each(classifier_fits), folds = 2))
)
