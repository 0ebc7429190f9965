# What must hold of bands, modes, circles and groups, on any data.

fitted_to <- function(data, name, estimator = all_estimators()[[name]]) {
  attempt(estimator, data, excuses_for(name, data))
}

test_that("a band holds its estimate, and a simultaneous one the pointwise", {
  kinds <- c(
    "density", "bw auto", "kernel biweight", "reflect", "transform asinh",
    "breaks auto", "ecdf", "normal"
  )
  for (name in kinds) {
    expect_on_awkward_data(paste("band of", name), function(data) {
      fit <- fitted_to(data, name)
      if (is.null(fit) || identical(fit[["continuous_share"]], 0)) {
        return(NULL)
      }
      each <- density_band(fit)
      whole <- density_band(fit, type = "simultaneous", at = each$x)
      slack <- 1 + 1e-9
      list(
        positive = all(each$lower >= 0 & whole$lower >= 0),
        holds = all(each$lower <= each[[2]] & each[[2]] <= each$upper),
        nested = name == "ecdf" || all(
          whole$lower <= each$lower * slack & each$upper <= whole$upper * slack
        )
      )
    })
  }
})

test_that("every estimate is drawn, and has modes and regions in order", {
  for (name in c("density", "bw auto", "transform asinh", "breaks auto")) {
    expect_on_awkward_data(paste("shape of", name), function(data) {
      fit <- fitted_to(data, name)
      if (is.null(fit)) {
        return(NULL)
      }
      scores <- if (fit$n > 1) outlier_scores(fit)$p_value
      list(
        shown = is_shown(fit),
        modes = !anyNA(find_modes(fit)$location),
        levels = !is.unsorted(-density_region(fit)$levels),
        scores = all(scores >= 0 & scores <= 1, na.rm = TRUE)
      )
    })
  }
})

test_that("a scan and a test for modes answer, or name what the data lack", {
  lacks <- function(data) c("too_few", excuses_for("modes", data))
  expect_on_awkward_data("scan", function(data) {
    scan <- attempt(scan_modes, c(data, n = 64), lacks(data))
    if (!is.null(scan)) {
      list(
        density = all(scan$density >= 0), shown = is_shown(scan),
        slopes = all(scan$slope %in% c(-1:1, NA))
      )
    }
  })
  for (method in c("auto", "excess_mass", "silverman")) {
    expect_on_awkward_data(method, function(data) {
      resampled <- method == "silverman" && !is.null(data$weight_type)
      test <- attempt(
        test_modes, c(data, method = method, reps = 19),
        c(lacks(data), if (resampled && sum(data$weights) > 1e7) "limit")
      )
      if (!is.null(test)) list(p = test$p.value > 0 && test$p.value <= 1)
    })
  }
})

test_that("a circular estimate repeats, and has area 1 over a turn", {
  turned <- function() {
    data <- generated_sample()
    # Far values lose their place on the circle to rounding.
    data$x <- ifelse(abs(data$x) < 1e13, data$x, sin(seq_along(data$x)))
    data
  }
  kinds <- list(kde = fit_kde, histogram = fit_histogram)
  for (name in names(kinds)) {
    expect_on_awkward_data(paste("circular", name), function(data) {
      wrapped <- modifyList(data, list(x = data$x %% 8))
      fit <- attempt(kinds[[name]], c(data, period = 8), c(
        excuses_for(name, wrapped), if (name == "kde") "constant"
      ))
      if (is.null(fit)) {
        return(NULL)
      }
      at <- c(1, 23, 45, 61) / 8 + 2^-10
      list(
        repeats = all.equal(ddens(at - 16, fit), ddens(at, fit)),
        area = all.equal(expected_value(fit, function(x) 1 + 0 * x), 1, 1e-5),
        shown = is_shown(fit)
      )
    }, turned)
  }
})

test_that("a group's result is that of its rows alone", {
  quartiles <- function(fit) unname(qdens(1:3 / 4, fit))
  for (name in c("density", "bw auto", "bw lscv", "transform asinh", "ecdf")) {
    expect_on_awkward_data(paste("groups of", name), function(data) {
      by <- sample(c("a", "b"), length(data$x), replace = TRUE)
      alone <- lapply(split(seq_along(by), by), function(rows) {
        fitted_to(some_rows(data, rows), name)
      })
      alone <- Filter(Negate(is.null), alone)
      if (length(alone) > 0) {
        fits <- attempt(all_estimators()[[name]], c(data, list(by = by)))
        list(
          same = identical(lapply(fits, quartiles), lapply(alone, quartiles)),
          shown = !any(is.finite(data$x)) || is_shown(fits)
        )
      }
    })
  }
})
