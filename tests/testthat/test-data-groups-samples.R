hard_groups <- function() {
  set.seed(1)
  x <- c(z(300), rlnorm(90), round(z(40)), 7, 3, 3, NA, 1, Inf, -Inf, 2, NA)
  g <- rep(1:8, c(300, 90, 40, 1, 2, 1, 2, 3))
  shuffled <- sample(length(x))
  list(x = x[shuffled], g = factor(g, 0:8)[shuffled], w = rpois(length(x), 2))
}

test_that("each group's summaries are those of its rows alone", {
  d <- hard_groups()
  for (type in c("none", "sampling", "frequency")) {
    weights <- if (type != "none") d$w
    on <- function(f, i = TRUE, ...) {
      f(
        d$x[i], ...,
        weights = weights[i], weight_type = sub("none", "sampling", type),
        na.rm = TRUE
      )
    }
    each <- function(f) lapply(unname(split_rows(d$g)), on, f = f)
    expect_equal(
      as.data.frame(on(sample_summary, by = d$g))[-2],
      do.call(rbind, lapply(each(sample_summary), as.data.frame))
    )
    boxes <- on(box_summary, by = d$g)
    expect_equal(boxes$stats, map_columns(each(box_summary), `[[`, "stats"))
    expect_equal(boxes$out, gather(each(box_summary), "out"))
    expect_equal(
      on(sample_quantile, by = d$g)$quantile,
      unname(unlist(each(sample_quantile)))
    )
  }
})

test_that("small groups follow the plain formulas, for every type", {
  set.seed(1)
  g <- rep(1:12, 1:12)
  x <- round(rnorm(length(g)), 1)
  probs <- c(0.9, 0, 0.25, NA, 0.5, 1)
  for (type in 1:9) {
    plain <- function(x, p) quantile(x, p, type = type, names = FALSE)
    expect_equal(
      sample_quantile(x, probs, type, by = g)$quantile,
      unlist(tapply(x, g, plain, probs), use.names = FALSE)
    )
    expect_equal(
      sample_summary(x, g, type)$mad,
      as.vector(tapply(x, g, function(x) plain(abs(x - plain(x, 0.5)), 0.5)))
    )
  }
  expect_equal(
    box_summary(x, g, "hinges")[c("stats", "out", "group")],
    boxplot(x ~ g, plot = FALSE)[c("stats", "out", "group")]
  )
})

test_that("groups large and small do not depend on the threads", {
  set.seed(1)
  g <- sample(c(rep(0, 7e4), sample(500, 5e4, TRUE)))
  x <- rnorm(length(g))
  with_threads <- function(threads) {
    rlang::with_options(sample_summary(x, g), sandpile.threads = threads)
  }
  expect_identical(with_threads(1), with_threads(3))
  expect_equal(with_threads(2)$median, as.vector(tapply(x, g, median)))
  expect_equal(with_threads(2)$sd, as.vector(tapply(x, g, sd)))
})

test_that("a lattice formula crosses its keys", {
  expect_equal(box_summary(mpg ~ cyl | am, mtcars)$n, c(3, 4, 12, 8, 3, 2))
})

test_that("each variable prints in its own format", {
  d <- data.frame(
    size = c(1.5, 2, 3), day = as.Date("2024-03-01") + 0:2,
    time = as.POSIXct("2024-03-01 10:00", tz = "Asia/Tokyo") + 60 * 0:2
  )
  for (object in list(sample_summary(d), box_summary(d))) {
    shown <- paste(capture.output(print(object)), collapse = "\n")
    expect_match(shown, "2024-03-02\\s")
    expect_match(shown, "2024-03-01 10:01")
    expect_no_match(shown, "e[+]")
  }
  expect_output(print(sample_summary(d$day)), "iqr are in days")
})
