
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
