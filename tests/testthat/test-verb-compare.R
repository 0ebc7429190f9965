test_that("estimates are scored by leaving each point out", {
  x <- midterm
  all <- compare_fits(
    smooth = fit_kde(x, 5), fit_normal(x), fit_histogram(x, 0:7 * 10)
  )
  normal <- vapply(
    1:35, function(i) ddens(x[i], fit_normal(x[-i]), log = TRUE), 0
  )
  expect_equal(all$table$cv_log_lik, c(plain_mlcv(5, x), mean(normal), -Inf))
  expect_equal(all$table$unseen, c(0, 0, 2))
  expect_equal(all$table$stored, c(36, 2, 15))
  expect_snapshot(all)
  expect_true(all(names(all$fits) %in% trimws(drawn_text(drawing(plot(all))))))
  expect_length(drawn(drawing(plot(all, panels = TRUE)), "C_plot_new"), 3)
})

test_that("only densities of the same data are compared", {
  expect_fails(
    compare_fits(fit_kde(1:9), fit_kde(c(1:7, 9, 9))), "argument", "same data"
  )
  expect_fails(
    compare_fits(fit_kde(1:9), fit_pmf(1:9)), "argument", "probability"
  )
  expect_fails(compare_fits(fit_kde(1:9), 3), "argument")
  expect_fails(compare_fits(fit_ecdf(1:9)), "verb")
})

test_that("a comparison of categories is drawn as their bars", {
  fit <- fit_pmf(c("a", "b", "b", "c"))
  both <- compare_fits(fit, fit)
  expect_equal(mean(drawing(plot(both))$usr[1:2]), 2)
  skip_if_not_installed("ggplot2")
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(both))$y, fit$prob)
})

test_that("only the same data are compared, in whatever order or form", {
  expect_fails(
    compare_fits(fit_normal(c(0, 1, 5, 9, 10)), fit_normal(c(0, 4, 5, 6, 10))),
    "argument", "not of the same data"
  )
  # The columns are the same, but not the rows.
  expect_fails(
    compare_fits(
      fit_normal(cbind(1:5, c(2, 1, 5, 3, 4))),
      fit_normal(cbind(1:5, c(1, 2, 5, 3, 4)))
    ),
    "argument", "not of the same data"
  )
  x <- c(1, 2, 4, 9)
  expect_fails(
    compare_fits(
      fit_normal(x, weights = c(1, 2, 3, 4)),
      fit_normal(x, weights = c(4, 3, 2, 1))
    ),
    "argument", "not of the same data"
  )
  same <- compare_fits(
    fit_normal(rev(rep(x, 4:1))), fit_normal(rep(x, 4:1)),
    fit_normal(x, weights = 4:1, weight_type = "frequency")
  )
  expect_equal(diff(same$table$cv_log_lik), c(0, 0))
})
