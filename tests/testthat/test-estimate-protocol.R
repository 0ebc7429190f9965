# Every kind of estimate, through everything that takes one. A new kind is a new
# entry in `kinds`.

set.seed(1)
skewed <- data.frame(a = c(rgamma(60, 4), rgamma(60, 30, 2)))
counts <- data.frame(a = c(rbinom(60, 12, 0.2), rbinom(60, 12, 0.8)))
zeros <- data.frame(a = replace(skewed$a, 1:30 * 4, 0))
plane <- data.frame(a = skewed$a, b = rnorm(120, skewed$a))
space <- data.frame(plane, c = rnorm(120))
# In each of those, the two halves of the rows differ plainly.
halves <- rep(c("low", "high"), each = 60)

kind <- function(estimator, data, ...) {
  arguments <- list(...)
  list(data = data, estimator = function(x) {
    do.call(function(...) estimator(x, ...), arguments)
  })
}
kinds <- list(
  histogram = kind(fit_histogram, skewed), polygon = kind(fit_polygon, skewed),
  ash = kind(fit_ash, skewed), kde = kind(fit_kde, skewed),
  bounded = kind(fit_kde, skewed, bounds = c(0, Inf)),
  transformed = kind(fit_kde, skewed, transform = "log"),
  circular_kde = kind(fit_kde, skewed + 4990, period = 1e4),
  normal = kind(fit_normal, skewed), mixture = kind(fit_mixture, skewed, 2),
  density = kind(fit_density, skewed),
  density_with_mass = kind(fit_density, zeros),
  toy = kind(fit_toy, skewed), toy_with_mass = kind(fit_toy, zeros),
  pmf = kind(fit_pmf, counts), ecdf = kind(fit_ecdf, counts),
  bernoulli = kind(fit_bernoulli, (counts > 4) + 0),
  toy_counts = kind(fit_toy_counts, counts),
  joint_histogram = kind(fit_histogram, plane),
  joint_kde = kind(fit_kde, plane), joint_normal = kind(fit_normal, plane),
  joint_mixture = kind(fit_mixture, plane, 2),
  joint_bounded = kind(fit_kde, plane, bounds = list(a = c(0, Inf))),
  joint_transformed = kind(fit_kde, plane, transform = c(a = "log1p")),
  toy_joint = kind(fit_toy_joint, plane),
  three_columns = kind(fit_kde, space), toy_space = kind(fit_toy_joint, space)
)
fits <- lapply(kinds, function(kind) kind$estimator(kind$data))
on_line <- names(Filter(Negate(is_joint), fits))
with_heights <- setdiff(names(fits), "ecdf")

for_kinds <- function(names, claim, check) {
  for (name in names) {
    test_that(paste0(name, ": ", claim), {
      set.seed(2)
      check(fits[[name]], kinds[[name]])
    })
  }
}

# The share of draws for which something holds is within four standard errors.
expect_share <- function(holds, share) {
  expect_lt(abs(mean(holds) - share), 2 / sqrt(length(holds)))
}

# Those that can be sliced, each given its second variable.
sliced <- c(
  "joint_histogram", "joint_kde", "joint_normal", "joint_mixture",
  "joint_bounded", "joint_transformed", "three_columns"
)
slices <- lapply(fits[sliced], conditional, list(b = 4))

test_that("every kind in the package is tested here", {
  methods <- getNamespaceInfo("sandpile", "S3methods")
  described <- unlist(methods[unlist(methods[, 1]) == "describe", 2])
  described <- grep("^sandpile_", described, value = TRUE)
  tested <- unlist(lapply(c(fits, slices), class))
  expect_equal(setdiff(described, tested), character())
})

test_that("every generic is in the protocol, or is one of four others", {
  code <- Filter(is.function, as.list(asNamespace("sandpile")))
  dispatches <- vapply(code, function(f) {
    "UseMethod" %in% all.names(body(f))
  }, NA)
  expect_setequal(
    setdiff(names(code)[dispatches], getNamespaceExports("sandpile")),
    c(
      "describe", "refit", "density_at", "support_of", "point_masses_of",
      "draw_from", "marginal_of", "cdf_at", "quantile_at", "expectation",
      "moments_of", "outline_of", "modes_of", "left_out_logs", "level_sets",
      "derivative_at", "band_of", "conditional_of", "picture_of", "terms_of",
      "merge_sketches", "margin_sample", "keep_open"
    )
  )
})

for_kinds(names(fits), "it prints, and gives a table", function(fit, kind) {
  expect_output(print(fit), "120")
  expect_output(print(summary(fit)), "estimated distribution")
  expect_gt(nrow(as.data.frame(fit)), 1)
  expect_equal(nobs(fit), 120)
  expect_equal(marginal(fit, "a")$name, "a")
})

for_kinds(names(fits), "its draws have its moments", function(fit, kind) {
  draws <- as.matrix(rdens(2000, fit))
  moments <- as.data.frame(summary(fit))
  expect_equal(moments$mean, unname(expected_value(fit)))
  expect_lt(max(abs(colMeans(draws) - moments$mean) / moments$sd), 0.1)
  expect_close(apply(draws, 2, sd) / moments$sd, rep(1, ncol(draws)), 0.1)
  expect_equal(
    expected_value(fit, function(x) as.matrix(x)[, 1]^2),
    moments$mean[1]^2 + moments$sd[1]^2,
    tolerance = if (is_joint(fit)) 5e-3 else 1e-7
  )
})

for_kinds(on_line, "d, p, q and r agree", function(fit, kind) {
  p <- c(0.01, 0.2, 0.5, 0.9)
  q <- qdens(p, fit)
  expect_true(all(pdens(q, fit) > p - 1e-8 & pdens(q - 1e-6, fit) < p))
  expect_equal(pdens(q, fit, lower.tail = FALSE), 1 - pdens(q, fit))
  expect_equal(pdens(c(-Inf, NA, Inf), fit), c(0, NA, 1))
  expect_share(rdens(2000, fit) <= q[3], pdens(q[3], fit))
  if (!is_discrete(fit)) {
    x <- seq(q[3], q[4], length.out = 20001)
    area <- sum(diff(x) * ddens(midpoints(x), fit))
    expect_close(area, 0.4, 1e-4)
  }
})

with_slopes <- c(
  "polygon", "kde", "bounded", "transformed", "normal", "mixture", "density",
  "density_with_mass", "circular_kde"
)

for_kinds(with_slopes, "its derivatives agree with it", function(fit, kind) {
  x <- qdens(c(0.3, 0.41, 0.62, 0.95), fit)
  orders <- if (inherits(fit, "sandpile_polygon")) 1 else 1:2
  for (log in c(FALSE, TRUE)) {
    for (order in orders) {
      below <- function(x) ddens(x, fit, log, order - 1)
      found <- ddens(x, fit, log, order)
      expect_equal(found, differenced(below, x, 1e-3), tolerance = 1e-6)
      expect_identical(predict(fit, x, log = log, deriv = order), found)
      expect_identical(ddens(numeric(), fit, log, order), numeric())
      ends <- ddens(c(-Inf, Inf, NA), fit, log, order)
      expect_identical(ends[1:2], rep(if (log) NaN else 0, 2))
      expect_true(is.na(ends[3]))
    }
  }
})

for_kinds(
  setdiff(names(fits), with_slopes), "it refuses a derivative",
  function(fit, kind) {
    instead <- if (is_joint(fit)) "marginal" else "fit_kde"
    expect_fails(ddens(kind$data, fit, deriv = 1), "verb", instead)
  }
)

# With point masses above any density.
heights_at <- function(x, fit) outlier_scores(fit, x)$log_density

for_kinds(with_heights, "a region holds its share", function(fit, kind) {
  expect_equal(predict(fit), ddens(kind$data, fit))
  region <- density_region(fit, 0.7)
  expect_gt(region$mass, 0.7 - 1e-6)
  draws <- rdens(2000, fit)
  inside <- heights_at(draws, fit) >= log(region$levels) - 1e-8
  expect_share(inside, region$mass)
  if (!is_joint(fit)) {
    ends <- region$intervals
    within <- outer(draws, ends$lower, ">=") & outer(draws, ends$upper, "<=")
    expect_equal(rowSums(within) == 1, inside)
  }
  expect_output(print(region), "70%")
})

for_kinds(with_heights, "no draw tops the first mode", function(fit, kind) {
  modes <- find_modes(fit)
  heights <- heights_at(modes[names(modes) != "density"], fit)
  expect_equal(exp(heights), modes$density)
  expect_lte(max(heights_at(rdens(2000, fit), fit)), heights[1] + 1e-6)
})

for_kinds(with_heights, "it is scored and compared", function(fit, kind) {
  scores <- outlier_scores(fit)
  expect_true(all(scores$p_value >= 0 & scores$p_value <= 1))
  scored <- scores$log_density < Inf
  # A point is likelier under an estimate that has seen it.
  seen <- predict(fit, log = TRUE)
  expect_lt(mean(scores$log_density[scored]), mean(seen[scored]))
  table <- as.data.frame(compare_fits(fit, fit))
  expect_equal(table$cv_log_lik, rep(mean(scores$log_density[scored]), 2))
  expect_gte(table$stored[1], 1)
})

for_kinds(with_heights, "it can classify", function(fit, kind) {
  classifier <- suppressWarnings(
    fit_classifier(kind$data, halves, kind$estimator)
  )
  expect_s3_class(classifier$fits$low, class(fit)[1])
  expect_gt(mean(predict(classifier) == halves), 0.8)
  expect_output(print(classifier), "given function")
  expect_match(drawn_text(drawing(plot(classifier))), "high", all = FALSE)
})

expect_drawn <- function(object, covering) {
  usr <- drawing(plot(object))$usr
  expect_true(usr[1] <= covering[1] && usr[2] >= covering[2])
  built <- ggplot2::ggplot_build(ggplot2::autoplot(object))
  ends <- built$layout$panel_params[[1]]$x.range
  expect_true(ends[1] <= covering[1] && ends[2] >= covering[2])
  expect_gt(sum(vapply(built$data, nrow, 0)), 1)
}

for_kinds(names(fits), "both renderers draw it", function(fit, kind) {
  skip_if_not_installed("ggplot2")
  if (ncol(kind$data) > 2) fit <- marginal(fit, 1:2)
  bulk <- quantile(kind$data[, 1], c(0.1, 0.9))
  if (identical(fit[["transform"]], "log")) bulk <- log10(bulk)
  expect_drawn(fit, bulk)
  alone <- drawing(plot(fit))$calls
  expect_gt(length(drawing(lines(plot(fit)))$calls), length(alone))
  if (!inherits(fit, "sandpile_ecdf")) {
    expect_drawn(density_region(fit), bulk)
    expect_drawn(compare_fits(fit), bulk)
  }
})

for_kinds(sliced, "its conditional is an estimate", function(fit, kind) {
  slice <- conditional(fit, list(b = 4))
  draws <- rdens(2000, slice)
  points <- data.frame(draws, 4)
  names(points) <- c(setdiff(fit$names, "b"), "b")
  expect_equal(
    ddens(draws, slice), ddens(points, fit) / ddens(4, marginal(fit, "b")),
    tolerance = 1e-5
  )
  moments <- as.data.frame(summary(slice))
  misses <- abs(colMeans(as.matrix(draws)) - moments$mean) / moments$sd
  expect_lt(max(misses), 0.1)
  one <- marginal(slice, "a")
  expect_share(points$a <= qdens(0.3, one), 0.3)
  region <- density_region(slice, 0.7)
  heights <- heights_at(draws, slice)
  expect_share(heights >= log(region$levels) - 1e-8, region$mass)
  expect_lte(max(heights), log(find_modes(slice)$density[1]) + 1e-6)
  expect_output(print(slice), "Given: +b = 4")

  expect_fails(outlier_scores(slice), "verb", "no sample of its own")
  expect_fails(compare_fits(slice), "verb", "no sample of its own")
  expect_fails(predict(slice), "verb", "no sample of its own")
  expect_fails(density_band(one), "verb", "no sample of its own")
  for (verb in list(confint, logLik, AIC, vcov)) {
    expect_fails(verb(slice), "verb", "no sample of its own")
  }

  skip_if_not_installed("ggplot2")
  expect_drawn(slice, qdens(c(0.1, 0.9), one))
  expect_drawn(region, qdens(c(0.1, 0.9), one))
})

for_kinds(
  setdiff(names(fits), sliced), "it refuses a conditional",
  function(fit, kind) expect_fails(conditional(fit, list(b = 4)), "verb")
)

test_that("the defaults give a toy's known answers", {
  fit <- fits$toy_with_mass
  t <- c(-3, 0, 2, 30)
  u <- (t - fit$centre) / fit$spread
  laplace <- ifelse(u < 0, exp(u) / 2, 1 - exp(-u) / 2)
  expect_close(pdens(t, fit), 0.75 * laplace + 0.25 * (t >= 0), 1e-9)
  expect_identical(qdens(0.75 * laplace[2] + 0.1, fit), 0)
  expect_equal(mean(fit), 0.75 * fit$centre)
  expect_equal(find_modes(fit)$location, c(0, fit$centre), tolerance = 1e-6)

  region <- density_region(fit, c(0.2, 0.625, 0.99))
  reach <- fit$spread * log(c(2, 75))
  expect_equal(region$intervals$lower, c(0, 0, fit$centre - reach))
  expect_equal(region$intervals$upper, c(0, 0, fit$centre + reach))
  expect_output(print(region), "point masses alone; holds 25%")
  expect_output(print(compare_fits(fit)), "point mass \\(0\\)")

  few <- skewed$a[1:20]
  expect_equal(
    outlier_scores(fit_toy(few))$log_density,
    vapply(1:20, function(i) ddens(few[i], fit_toy(few[-i]), log = TRUE), 0)
  )
  expect_equal(
    unlist(find_modes(fits$toy_space)[1:3]), colMeans(space),
    tolerance = 0.01
  )
})

test_that("an error inside the core's loop names the user's call", {
  error <- expect_fails(expected_value(fits$toy, function(x) 1), "argument")
  expect_equal(conditionCall(error)[[1]], quote(expected_value))
})
