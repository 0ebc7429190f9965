test_that("the polygon joins the tops of the histogram", {
  bars <- fit_histogram(midterm, width = 10, origin = 0)
  fit <- fit_polygon(midterm, width = 10, origin = 0)
  expect_equal(
    as.data.frame(fit),
    data.frame(x = seq(-5, 75, 10), density = c(0, bars$density, 0))
  )
  expect_equal(ddens(c(50, 100, NA), fit), c(mean(bars$density[5:6]), 0, NA))
  expect_fails(fit_polygon(midterm, widht = 2), "argument", "widht")
  expect_equal(
    range(drawn(drawing(plot(fit)), "C_plotXY")[[2]][[1]]$y), range(fit$y)
  )
})

test_that("the ASH is the mean of shifted histograms", {
  set.seed(1)
  x <- two_humps(200)
  w <- runif(200)
  t <- runif(100, -4, 6)
  shifted <- vapply(0:4 / 5, function(shift) {
    ddens(t, fit_histogram(x, width = 1, origin = shift - 9, weights = w))
  }, t)
  fit <- fit_ash(x, 5, width = 1, origin = -9, weights = w)
  expect_equal(ddens(t, fit), rowMeans(shifted))
  expect_equal(fit_ash(x, 1)$density, fit_histogram(x)$density)
})

test_that("the verbs agree with each other on every piecewise density", {
  set.seed(2)
  p <- c(0.001, 0.2, 0.5, 0.93)
  for (x in list(two_humps(300), c(rexp(99), 1e4), 1e-60 * rnorm(50))) {
    for (fit in list(fit_histogram(x), fit_polygon(x), fit_ash(x))) {
      knots <- pieces_of(fit)$knots
      masses <- ddens(midpoints(knots), fit) * diff(knots)
      expect_equal(pdens(knots, fit), c(0, cumsum(masses)))
      expect_equal(pdens(qdens(p, fit), fit), p)
      expect_equal(pdens(qdens(p, fit), fit, lower.tail = FALSE), 1 - p)
      expect_equal(qdens(0:1, fit), range(knots))
      about <- summary(fit)
      standard <- function(t) (t - about$mean) / about$sd
      expect_close(expected_value(fit, standard), 0, 1e-8)
      expect_close(expected_value(fit, function(t) standard(t)^2), 1, 1e-8)
      expect_gt(ks.test(rdens(1000, fit), pdens, fit)$p.value, 1e-4)
    }
  }
})
