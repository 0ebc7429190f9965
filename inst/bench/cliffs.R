# Options that could turn a quick call into a slow one, each against its budget.

#' @param data A function that makes the data.
#' @param call A function of the data.
#' @param budget A number: CPU seconds, or a multiple of those of `plain`.
#' @param plain A function of the data, or `NULL`.
cliff <- function(data, call, budget, plain = NULL) {
  list(data = data, call = call, budget = budget, plain = plain)
}

million <- function() mixture(1e6)

selector_cliff <- function(method, kernel, budget, data = million) {
  cliff(data, function(x) select_bandwidth(x, method, kernel), budget)
}

#' @param verb A function of a fit.
bounded_cliff <- function(verb) {
  cliff(
    function() {
      x <- stats::rlnorm(2e4, 0, 2)
      list(bounded = fit_kde(x, bounds = c(0, Inf)), plain = fit_kde(x))
    },
    function(fits) verb(fits$bounded), 5, function(fits) verb(fits$plain)
  )
}

cliffs <- list(
  epanechnikov_lscv = selector_cliff("lscv", "epanechnikov", 0.8),
  epanechnikov_mlcv = selector_cliff("mlcv", "epanechnikov", 0.8),
  epanechnikov_holdout = selector_cliff("holdout", "epanechnikov", 0.8),
  gaussian_holdout = selector_cliff("holdout", "gaussian", 0.5),
  skewed_kde = cliff(
    function() list(skewed = stats::rlnorm(1e6, 0, 2), x = stats::rnorm(1e6)),
    function(d) fit_kde(d$skewed), 4, function(d) fit_kde(d$x)
  ),
  weighted_lscv = cliff(
    function() list(x = mixture(1e7), w = stats::runif(1e7)),
    function(d) select_bandwidth(d$x, "lscv", weights = d$w), 4,
    function(d) select_bandwidth(d$x, "lscv")
  ),
  single_points = cliff(
    function() fit_kde(million(), kernel = "epanechnikov"),
    function(fit) for (t in seq(-2, 4, length.out = 100)) ddens(t, fit), 0.1
  ),
  bounded_outliers = bounded_cliff(outlier_scores),
  bounded_comparison = bounded_cliff(compare_fits),
  modes_1e4 = cliff(function() mixture(1e4), test_modes, 1),
  modes_1e6 = cliff(million, test_modes, 3),
  mixture_1e5 = cliff(function() mixture(1e5), fit_mixture, 0.6),
  mixture_1e6 = cliff(million, fit_mixture, 2),
  grouped_boxes = cliff(
    function() in_groups(1e6, 1e4), function(d) box_summary(d$x, by = d$g), 0.15
  ),
  text_pmf = cliff(
    function() sample(datasets::state.name, 1e6, replace = TRUE), fit_pmf, 0.1
  ),
  joint_kde = cliff(function() mixture_columns(1e6), fit_kde, 0.25),
  joint_outliers = cliff(
    function() fit_kde(mixture_columns(1e6)), outlier_scores, 0.8
  ),
  joint_mlcv = selector_cliff("mlcv", "gaussian", 2, function() {
    mixture_columns(2e4)
  }),
  joint_holdout = selector_cliff("holdout", "gaussian", 2, function() {
    mixture_columns(2e4)
  }),
  three_column_points = cliff(
    function() mixture_columns(1e5, 3), function(x) ddens(x, fit_kde(x)), 1
  )
)

#' The least CPU seconds of a few runs on one thread
#' @param call A function of no arguments.
#' @param patience A number: seconds after which no further run is begun.
cpu_seconds <- function(call, patience = 1) {
  run <- on_one_thread(function() suppressWarnings(call()))
  seconds <- numeric()
  for (i in 1:5) {
    if (i > 1) gc(full = FALSE)
    before <- proc.time()
    run()
    used <- proc.time() - before
    seconds[i] <- used[["user.self"]] + used[["sys.self"]]
    if (sum(seconds) >= patience) break
  }
  min(seconds)
}

#' @param wanted Strings: names in `cliffs`.
study_cliffs <- function(wanted = names(cliffs)) {
  print_table(Map(function(case, name) {
    set.seed(1)
    data <- suppressWarnings(case$data())
    seconds <- cpu_seconds(function() case$call(data))
    budget <- case$budget
    if (!is.null(case$plain)) {
      budget <- budget * cpu_seconds(function() case$plain(data))
    }
    data.frame(cliff = name, seconds, budget, met = seconds <= budget)
  }, cliffs[wanted], wanted))
}
