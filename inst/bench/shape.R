# Simulations of the boundary corrections and of the test for modes.

study_bounds <- function() {
  truths <- list(
    exponential = list(
      draw = stats::rexp, density = stats::dexp, bounds = c(0, Inf)
    ),
    uniform = list(draw = stats::runif, density = stats::dunif, bounds = 0:1),
    `Beta(1, 3)` = list(
      draw = function(n) stats::rbeta(n, 1, 3),
      density = function(x) stats::dbeta(x, 1, 3), bounds = 0:1
    )
  )
  cases <- expand.grid(n = c(200, 2000), truth = names(truths))
  cat("Integrated squared error as a share of the plain estimate's:\n")
  set.seed(1)
  print_table(Map(function(n, name) {
    truth <- truths[[name]]
    t <- min(truth$bounds[2], 8) * stats::ppoints(1000)
    own <- if (is.finite(truth$bounds[2])) "beta_modified" else "gamma"
    errors <- rowMeans(replicate(100, {
      x <- truth$draw(n)
      error <- function(...) {
        mean((ddens(t, suppressWarnings(fit_kde(x, ...))) - truth$density(t))^2)
      }
      bounded <- function(method) {
        error(bounds = truth$bounds, boundary = method)
      }
      c(
        error(),
        reflect = bounded("reflect"), linear = bounded("linear"),
        beta_or_gamma = bounded(own)
      )
    }))
    data.frame(truth = name, n, as.list(errors[-1] / errors[1]))
  }, cases$n, as.character(cases$truth)))

  x <- stats::rbeta(1e6, 1, 3)
  cat("Milliseconds for a million points, with the automatic bandwidth:\n")
  print(round(time_in_turn(list(
    beta = function() fit_kde(x, bounds = 0:1, boundary = "beta"),
    beta_modified = function() {
      fit_kde(x, bounds = 0:1, boundary = "beta_modified")
    },
    gamma = function() fit_kde(x, bounds = c(0, Inf), boundary = "gamma")
  ), rounds = 3)))
}

study_modes <- function() {
  samplers <- list(
    normal = stats::rnorm, gamma = function(n) stats::rgamma(n, 3),
    t5 = function(n) stats::rt(n, 5), uniform = stats::runif,
    rounded = function(n) round(3 * stats::rnorm(n)),
    two_modes = function(n) stats::rnorm(n, c(0, 4))
  )
  cat("Share of 100 samples of 200 in which one mode is rejected:\n")
  set.seed(1)
  print_table(Map(function(draw, name) {
    p <- replicate(100, test_modes(draw(200), reps = 99)$p.value)
    data.frame(truth = name, at_5 = mean(p <= 0.05), at_10 = mean(p <= 0.1))
  }, samplers, names(samplers)))
}
