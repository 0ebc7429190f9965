
test_that("an estimate is kept open only until its caller returns", {
  fit <- fit_kde(faithful$eruptions, kernel = "biweight")
  at <- c(2, 3, 4.5)
  while_open <- function() {
    open <- keep_open(fit, environment())
    # A new estimate would be built with this.
    open$h <- 2 * fit$h
    gc(full = FALSE)
    expect_equal(density_at(open, at), density_at(fit, at))
    open
  }
  closed <- while_open()
  wider <- fit_kde(faithful$eruptions, kernel = "biweight", h = 2 * fit$h)
  expect_equal(density_at(closed, at), density_at(wider, at))
})

test_that("a region is right even if its outline misjudges the level", {
  part <- list(density = dnorm, cdf = pnorm)
  for (x in list(seq(-8, 8, 0.01), c(-8, -3, 0, 3, 8))) {
    outline <- list(x = x, y = dnorm(x))
    region <- cpp_highest_regions(part, outline, 0, 0.9)[[1]]
    expect_equal(c(region$lower, region$upper), qnorm(c(0.05, 0.95)),
      tolerance = 1e-6
    )
  }
})
