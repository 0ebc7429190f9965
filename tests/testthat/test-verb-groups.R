flowers <- iris[c(rbind(1:50, 51:100, 101:150)), ]

test_that("each verb stacks the groups' own answers, whatever the kind", {
  for (fit in c(fit_kde, fit_density, fit_histogram, fit_pmf, fit_normal)) {
    fits <- fit(Sepal.Length ~ Species, flowers)
    expect_stacked <- function(found, answer) {
      frames <- lapply(unname(fits), function(one) data.frame(answer(one)))
      groups <- rep(unique(iris$Species), vapply(frames, nrow, 0))
      expect_equal(found, cbind(Species = groups, do.call(rbind, frames)))
    }
    x <- c(5, 6, NA)
    p <- c(0.1, 0.5)
    expect_stacked(ddens(x, fits), \(f) list(x = x, density = ddens(x, f)))
    expect_stacked(
      pdens(x, fits, FALSE), \(f) list(q = x, p = pdens(x, f, FALSE))
    )
    expect_stacked(qdens(p, fits), \(f) list(p = p, quantile = qdens(p, f)))
    expect_stacked(median(fits), \(f) list(median = median(f)))
    expect_stacked(mean(fits), \(f) list(mean = mean(f)))
    expect_stacked(
      expected_value(fits, abs), \(f) list(mean = expected_value(f, abs))
    )
    expect_stacked(find_modes(fits), find_modes)
    expect_stacked(density_region(fits), \(f) density_region(f)$intervals)
    expect_stacked(as.data.frame(fits), as.data.frame)
    expect_stacked(nobs(fits), \(f) list(n = 50))
    expect_equal(predict(fits, x), ddens(x, fits))
    expect_equal(quantile(fits, p), qdens(p, fits))
    expect_equal(summary(fits)$mean, mean(fits)$mean)
    set.seed(1)
    draws <- rdens(2, fits)
    set.seed(1)
    expect_stacked(draws, \(f) list(x = rdens(2, f)))
  }
})

test_that("scores of the data come in its order, with a row for every row", {
  d <- data.frame(y = c(z(30), NA, 7), day = .Date(c(rep(2:1, 15), 1, 9)))
  fits <- suppressWarnings(fit_kde(y ~ day, d))
  scores <- outlier_scores(fits)
  expect_equal(scores$day, d$day)
  rows <- which(d$day == .Date(1))
  expect_equal(scores$p_value[rows], outlier_scores(fits[[1]])$p_value)
  expect_equal(is.na(scores$p_value), 1:32 > 30)
  expect_equal(predict(fits)$density[rows], predict(fits[[1]]))
  expect_equal(outlier_scores(fits[1])$p_value, scores$p_value[rows])
  expect_warning(own <- predict(fits, d), "1 row of `newdata` is in no group")
  expect_equal(own$density, predict(fits)$density)
})

test_that("models give their parameters, and joint fits their margins", {
  fits <- fit_normal(cbind(mpg, wt) ~ am, mtcars)
  expect_equal(coef(fits)$estimate, unname(unlist(lapply(fits, coef))))
  expect_equal(
    confint(fits, 1, 0.9)$upper[2], unname(confint(fits[[2]], 1, 0.9)[, 2])
  )
  expect_equal(logLik(fits)$log_lik, unname(vapply(fits, logLik, 0)))
  expect_named(ddens(c(20, 3), fits), c("am", "mpg", "wt", "density"))
  expect_equal(mean(marginal(fits, "wt")), mean(fit_normal(wt ~ am, mtcars)))
  expect_fails(coef(fit_ecdf(mpg ~ am, mtcars)), "verb")
  expect_fails(ddens(1, fit_ecdf(mpg ~ am, mtcars)), "verb", "no density")
})

test_that("a key gives way to a verb's column of the same name", {
  fits <- fit_normal(1:4, by = list(x = c(1, 1, 2, 2)))
  expect_named(ddens(1, fits), c("x_group", "x", "density"))
})

test_that("a grouped fit is a list, of which parts are grouped fits", {
  fits <- fit_normal(Sepal.Length ~ Species, iris)
  expect_equal(fits$format_version, current_version())
  expect_null(fits$set)
  expect_equal(mean(fits[c("virginica", "setosa")])$mean, c(6.588, 5.006))
  expect_equal(attr(fits[-1], "keys")$Species, unique(iris$Species)[-1])
  expect_fails(fits["rose"], "argument", "no such group")
  expect_fails(compare_fits(fits), "argument", "Pick a group")
  odd <- fit_normal(1:2, by = rep("format_version", 2))
  expect_equal(mean(odd$format_version), mean(odd)$mean)
  fits$setosa <- NULL
  expect_fails(mean(fits), "damaged")
})

test_that("it prints in a few lines, however many groups it has", {
  expect_snapshot({
    suppressWarnings(fit_kde(mpg ~ carb, mtcars, "nrd0"))
    fit_histogram(Ozone ~ Month, airquality, width = 50, na.rm = TRUE)
    print(fit_normal(1:200, by = rep(1:100, 2)), n = 2)
    stem_leaf(mpg ~ am, mtcars)
  })
  skip_if_not_installed("knitr")
  expect_match(
    knitr::knit_print(fit_normal(mpg ~ am, mtcars)), "[|]0 +[|] *19 *[|]"
  )
})
