test_that("modes are the formula's local maxima, highest first", {
  x <- faithful$eruptions
  modes <- find_modes(fit_kde(x, 0.3))
  peak <- function(ends) {
    optimize(plain_density, ends, x, 0.3, maximum = TRUE, tol = 1e-10)
  }
  expected <- rbind(unlist(peak(c(3.5, 5))), unlist(peak(c(1.5, 2.5))))
  expect_close(as.matrix(modes), expected, 1e-5)
})

test_that("a far outlier neither hides the main mode nor is missed", {
  modes <- find_modes(fit_kde(c(qexp(ppoints(99)), 1e4), "nrd0"))
  expect_close(modes$location[1], 0.37808, 1e-5)
  expect_close(max(modes$location), 1e4, 1e-4)
})

test_that("bounds, flat tops, bins, atoms and dates have modes", {
  expect_close(
    find_modes(
      fit_kde(qexp(ppoints(200)), 0.5, bounds = c(0, Inf))
    )$location[1], 0, 1e-5
  )
  expect_close(
    find_modes(fit_kde(c(0, 1), h = 2, kernel = "rectangular"))$location, 0.5,
    1e-6
  )
  expect_equal(
    find_modes(fit_histogram(c(1, 1, 1, 3, 5, 5), 0:3 * 2))$location, c(1, 5)
  )
  expect_equal(find_modes(fit_pmf(c("a", "b", "b")))$density, 2 / 3)
  days <- as.Date("2020-01-10") + c(-1, 0, 1)
  expect_equal(find_modes(fit_kde(days, 2))$location, days[2])
  lognormal <- fit_kde(1, 0.5, transform = "log")
  expect_close(find_modes(lognormal)$location, exp(-0.25), 1e-5)
  expect_fails(find_modes(fit_ecdf(1:3)), "verb")
})

test_that("a region is where the density is above its level", {
  normal <- density_region(fit_kde(0, 1), c(0.5, 0.95))
  expect_close(normal$intervals$upper, qnorm(c(0.75, 0.975)), 1e-6)
  expect_close(normal$levels, dnorm(qnorm(c(0.75, 0.975))), 1e-6)
  for (kernel in c("gaussian", "epanechnikov")) {
    fit <- fit_kde(faithful$eruptions, 0.25, kernel)
    region <- density_region(fit, 0.8)
    ends <- region$intervals
    expect_equal(nrow(ends), 2)
    expect_close(
      sum(pdens(ends$upper, fit) - pdens(ends$lower, fit)), 0.8, 1e-6
    )
    expect_close(
      ddens(c(ends$lower, ends$upper), fit), rep(region$levels, 4), 1e-6
    )
  }
  expect_fails(density_region(fit, 90), "argument", "probs")
})

test_that("flat and discrete estimates report the mass that they hold", {
  bins <- density_region(fit_histogram(c(1, 1, 1, 3), c(0, 2, 4)), 0.5)
  expect_equal(unlist(as.data.frame(bins)), c(prob = 0.5, lower = 0, upper = 2))
  expect_equal(bins$mass, 0.75)
  expect_equal(
    density_region(fit_pmf(c(1, 2, 2, 3, 3, 3)), 0.8)$intervals$lower, 2:3
  )
})

test_that("a region prints, and shades each interval", {
  region <- density_region(fit_kde(faithful$eruptions, 0.3))
  expect_snapshot(region)
  expect_length(
    drawn(drawing(plot(region)), "C_polygon"), nrow(region$intervals)
  )
})

test_that("a coin's region is printed and drawn on its own two values", {
  region <- density_region(fit_bernoulli(c("no", "yes", "yes", "yes")))
  expect_output(print(region), "50%:? +yes .*90%:? +no, yes")
  expect_equal(mean(drawing(plot(region))$usr[1:2]), 1.5)
  skip_if_not_installed("ggplot2")
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(region))$y, c(0.25, 0.75))
})
