test_that("a true density is drawn over any estimate", {
  x <- z(50)
  fitters <- list(
    fit_kde, fit_histogram, fit_polygon, fit_ash, fit_normal
  )
  for (fit_to in fitters) {
    picture <- drawing(plot(fit_to(x), truth = function(t) dnorm(t, sd = 0.7)))
    curve <- rev(drawn(picture, "C_plotXY"))[[1]][[1]]
    expect_equal(curve$y, dnorm(curve$x, sd = 0.7))
    expect_gt(picture$usr[4], dnorm(0, sd = 0.7))
  }
  expect_equal(
    largest_gap(fit_ecdf(x + 1), pnorm), ks.test(x + 1, pnorm)$statistic[[1]]
  )
  expect_fails(drawing(plot(fit_kde(x), truth = mean)), "argument", "truth")
})

test_that("panels leave par() as they found it", {
  drawing({
    par(mfrow = c(1, 2), cex = 1.1)
    before <- par("mfrow", "cex", "mar", "mgp")
    expect_equal(
      plot_kernels(c("Gaussian", "cosine"))$kernel, c("gaussian", "cosine")
    )
    expect_equal(par("mfrow", "cex", "mar", "mgp"), before)
  })
})

test_that("the main plots look as they did", {
  x <- midterm
  plots <- list(
    kde = function() plot(fit_kde(x, 4, n = 101), rug = TRUE),
    pillow = function() plot(fit_kde(c(1, 2, 4), 0.6, n = 61), "pillow"),
    histogram = function() plot(fit_histogram(x)),
    ecdf = function() plot(fit_ecdf(x)),
    pmf = function() plot(fit_pmf(mtcars$carb)),
    box = function() plot(box_summary(len ~ dose, ToothGrowth)),
    criterion = function() plot(select_bandwidth(faithful$eruptions, "lscv")),
    region = function() plot(density_region(fit_histogram(x))),
    contours = function() plot(fit_normal(cars), probs = 0.5),
    classifier = function() {
      plot(fit_classifier(Species ~ Petal.Width, iris, "normal"))
    },
    stack = function() plot(fit_histogram(len ~ supp, ToothGrowth), "stack"),
    violins = function() plot(fit_polygon(weight ~ feed, chickwts), "violin")
  )
  # Otherwise a run that skips them would delete them as unused.
  for (name in names(plots)) announce_snapshot_file(name = paste0(name, ".svg"))
  skip_if_not_installed("vdiffr")
  for (name in names(plots)) vdiffr::expect_doppelganger(name, plots[[name]])
})
