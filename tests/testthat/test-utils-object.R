fixtures <- lapply(dir(test_path("fixtures"), full.names = TRUE), readRDS)
saved <- list(
  objects = do.call(c, lapply(fixtures, `[[`, "objects")),
  numbers = do.call(c, lapply(fixtures, `[[`, "numbers"))
)

test_that("objects saved in format 1 give the same numbers, print and plot", {
  for (name in names(saved$objects)) {
    object <- saved$objects[[name]]
    expect_equal(object$format_version, 1)
    expect_equal(
      numbers_from(object), saved$numbers[[name]],
      tolerance = 1e-6,
      label = name
    )
    expect_output(print(object))
    expect_gt(length(drawing(plot(object))$calls), 3, name)
  }
})

test_that("every class that prints has a saved example", {
  methods <- getNamespaceInfo("sandpile", "S3methods")
  classes <- methods[unlist(methods[, 1]) %in% c("print", "describe"), 2]
  classes <- grep("^sandpile_", unlist(classes), value = TRUE)
  expect_equal(
    setdiff(classes, unlist(lapply(saved$objects, class))), character()
  )
})

from_the_future <- function(class) {
  structure(
    list(format_version = 99L),
    class = c(class, "sandpile_estimate"), format_version = 99L,
    screening = list(format_version = 99L)
  )
}

test_that("every method refuses an object of a newer format", {
  skip_if_not_installed("ggplot2")
  skip_if_not_installed("knitr")
  ours <- asNamespace("sandpile")
  methods <- getNamespaceInfo("sandpile", "S3methods")
  # These treat screened data as the vector that they are.
  plain <- c("$", "[", "Math", "Ops")
  for (i in which(!unlist(methods[, 1]) %in% c(names(ours), plain))) {
    method <- ours[[methods[[i, 3]]]]
    expect_error(
      drawing(method(from_the_future(methods[[i, 2]]))), "newer sandpile",
      class = "sandpile_error_format", label = toString(methods[i, 1:2])
    )
  }
})

test_that("so does every function that takes one as an argument", {
  fit <- from_the_future("sandpile_kde")
  for (verb in c(ddens, pdens, qdens, rdens)) {
    expect_fails(verb(1, fit), "format")
  }
  verbs <- c(
    expected_value, find_modes, density_region, outlier_scores, marginal,
    compare_fits
  )
  for (verb in verbs) expect_fails(verb(fit), "format")
  expect_fails(fit_kde(from_the_future("sandpile_sketch")), "format")
  expect_fails(fit_kde(1:3, from_the_future("sandpile_bandwidth")), "format")
  expect_fails(fit_histogram(1:3, from_the_future("sandpile_bins")), "format")
})

test_that("an older object takes each later migration, in order", {
  step <- function(version) {
    function(x) {
      modifyList(x, list(format_version = version, by = c(x$by, version)))
    }
  }
  steps <- list(step(2L), step(3L))
  fit <- fit_normal(1:3)
  expect_equal(current_format(fit, steps)$by, 2:3)
  fit$format_version <- 2L
  expect_equal(current_format(fit, steps)$by, 3)
  fit$format_version <- 3L
  expect_identical(current_format(fit, steps), fit)
  fit$format_version <- "one"
  expect_fails(print(fit), "damaged")
})
