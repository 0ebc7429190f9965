# What must hold of all that is made from several columns, on any data.

named_table <- function() {
  data <- generated_table()
  colnames(data$x) <- letters[seq_len(ncol(data$x))]
  data
}

unweighted_table <- function() named_table()["x"]

complete_rows <- function(x) x[rowSums(!is.finite(x)) == 0, , drop = FALSE]

test_that("an overview counts every column as base R does", {
  expect_on_awkward_data("overview", function(data) {
    columns <- as.data.frame(data$x)
    columns$text <- as.character(columns$a)
    view <- attempt(overview, list(columns), if (nrow(columns) == 0) "empty")
    if (!is.null(view)) {
      list(
        missing = all(view$n_missing == colSums(is.na(columns))),
        median = all.equal(view$median[1], median(columns$a, na.rm = TRUE)),
        shown = is_shown(view)
      )
    }
  }, unweighted_table)
})

test_that("a conditional is the joint density over the marginal", {
  estimators <- joint_estimators()
  for (name in c("auto", "product", "gaussian", "mixture")) {
    expect_on_awkward_data(paste("conditional", name), function(data) {
      data$x <- data$x[, 1:2, drop = FALSE]
      fit <- attempt(estimators[[name]], data, excuses_for(name, data))
      if (is.null(fit)) {
        return(NULL)
      }
      at <- rdens(1, fit)
      slice <- conditional(fit, list(a = at[[1]]))
      ratio <- ddens(at, fit, log = TRUE) -
        ddens(at[[1]], marginal(fit, 1), log = TRUE)
      # Doubles cannot place a point within a slice so thin.
      blurred <- diff(qdens(c(0.4, 0.6), slice)) < 1e-12 * abs(at[[2]])
      list(
        ratio = blurred || abs(ddens(at[[2]], slice, TRUE) - ratio) < 1e-3,
        shown = is_shown(slice)
      )
    }, named_table)
  }
})

test_that("bounds and transformations by column leave a distribution", {
  bounded <- function(x, ...) {
    lowest <- min(complete_rows(x)[, 1], 0)
    fit_kde(x, n = 9, bounds = list(a = c(lowest, Inf)), ...)
  }
  bent <- with_argument(fit_kde, n = 9, transform = c(b = "asinh"))
  kinds <- list(bounded = bounded, transformed = bent)
  for (name in names(kinds)) {
    expect_on_awkward_data(name, function(data) {
      fit <- attempt(kinds[[name]], data, excuses_for(name, data))
      if (!is.null(fit)) {
        broken <- broken_joint_properties(fit)
        rlang::rep_named(broken, FALSE)
      }
    }, named_table)
  }
})

test_that("a sketch of two columns counts the same, whole or in parts", {
  expect_on_awkward_data("joint sketch", function(data) {
    x <- complete_rows(data$x[, 1:2, drop = FALSE])
    if (nrow(x) < 2) {
      return(NULL)
    }
    whole <- sketch_sample(x)
    part <- function(rows) sketch_sample(x[rows, , drop = FALSE])
    parts <- c(part(1), part(-1))
    list(
      n = whole$n == nrow(x) && parts$n == nrow(x),
      cells = all.equal(as.data.frame(parts), as.data.frame(whole)),
      shown = is_shown(whole)
    )
  }, unweighted_table)
})

test_that("a classifier gives probabilities, or names what the data lack", {
  lacks <- c("too_few", "empty", "constant")
  expect_on_awkward_data("classifier", function(data) {
    data$y <- rep_len(c("u", "v", "w"), nrow(data$x))
    fit <- attempt(fit_classifier, c(data, na.rm = TRUE), lacks)
    if (!is.null(fit)) {
      p <- as.matrix(predict(fit, complete_rows(data$x), type = "prob"))
      list(
        positive = all(p >= 0), total = all(abs(rowSums(p) - 1) < 1e-9),
        printed = length(capture.output(print(fit))) > 2
      )
    }
  }, named_table)
})
