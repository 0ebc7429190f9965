# Otherwise R asks the system for its zone, and warns where it gets no answer.
if (Sys.getenv("TZ") == "") Sys.setenv(TZ = "UTC")

z <- function(n) qnorm(ppoints(n))

two_humps <- function(n) {
  sample(c(rnorm(n %/% 2), rnorm(n - n %/% 2, 3, 0.5)))
}

# Friendly and hard samples, each with a scale that suits it.
awkward_samples <- function(n) {
  list(
    humps = list(x = two_humps(n), h = 0.2),
    skewed = list(x = rlnorm(n, sdlog = 2), h = 0.1),
    cauchy = list(x = rcauchy(n), h = 0.25),
    outlier = list(x = c(rnorm(n - 1), 1e6), h = 0.17),
    rounded = list(x = round(rnorm(n), 1), h = 0.3),
    sorted = list(x = sort(rexp(n)), h = 0.05),
    offset = list(x = 1.7e9 + rnorm(n), h = 0.2),
    tiny = list(x = 1e-60 * rnorm(n), h = 2e-61),
    huge = list(x = 1e200 * rnorm(n), h = 2e199),
    apart = list(x = rnorm(n) + 1e7 * rbinom(n, 1, 0.5), h = 0.3)
  )
}

# Points on the data, near them, and exactly one scale from them.
points_near <- function(x, h, count = 12) {
  centres <- c(range(x), sample(x, count, replace = TRUE))
  c(centres, centres + h, centres + h * rnorm(length(centres), sd = 2))
}

available_simd <- function() simd_levels[seq_len(cpp_simd_level())]

with_options <- function(settings, code) {
  old <- options(settings)
  on.exit(options(old))
  code
}

area_under <- function(x, y) sum(diff(x) * (y[-1] + y[-length(y)]) / 2)

expect_close <- function(actual, expected, within, label = NULL) {
  expect_length(actual, length(expected))
  expect_lte(max(abs(actual - expected)), within, label = label)
}

expect_fails <- function(code, cause, pattern = NULL) {
  expect_error(code, pattern, class = paste0("sandpile_error_", cause))
}

expect_cautions <- function(code, cause, pattern = NULL) {
  expect_warning(code, pattern, class = paste0("sandpile_warning_", cause))
}

# The value of `code`, which must warn for this cause.
cautioned <- function(code, cause, pattern = NULL) {
  value <- NULL
  expect_cautions(value <- code, cause, pattern)
  value
}

# Runs plotting code on a device that keeps nothing, and returns the calls that
# it drew with, named by routine, and the final axis limits.
drawing <- function(code) {
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  force(code)
  calls <- lapply(recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  names(calls) <- vapply(calls, function(call) call[[1]]$name %||% "", "")
  list(calls = lapply(calls, `[`, -1), usr = par("usr"))
}

drawn <- function(picture, routine) {
  picture$calls[names(picture$calls) == routine]
}

drawn_text <- function(picture) {
  unlist(lapply(picture$calls, Filter, f = is.character), use.names = FALSE)
}
