filled_lines <- function(text) {
  gsub(" ", "", grep("^ *-?[0-9]+ [|] [0-9]+$", text, value = TRUE))
}

test_that("the layout is that of stem()", {
  set.seed(1)
  for (trial in 1:150) {
    n <- sample(c(3, 20, 40, 120), 1)
    x <- (rnorm(n) + runif(1, -3, 9)) * 10^runif(1, -2, 4)
    scale <- sample(c(0.5, 1, 2), 1)
    expect_identical(
      filled_lines(stem_lines(stem_leaf(x, scale), 200)),
      filled_lines(capture.output(stem(x, scale, width = 300)))
    )
  }
})

test_that("the eruptions have stems 16 to 50", {
  found <- stem_leaf(faithful$eruptions)
  expect_equal(found$stems, seq(16, 50, by = 2))
  expect_equal(found$unit, 0.01)
  expect_equal(sum(as.data.frame(found)$count), 272)
  expect_snapshot(stem_leaf(midterm))
  expect_match(
    drawn_text(drawing(plot(found))), "16 | 0703",
    fixed = TRUE, all = FALSE
  )
})

test_that("weights, constants and units are handled", {
  expect_identical(
    stem_leaf(1:3, weights = 3:1, weight_type = "frequency")$leaves,
    stem_leaf(rep(1:3, 3:1))$leaves
  )
  expect_equal(range(stem_leaf(c(10, 20), weights = c(3, 1))$share), c(0, 0.75))
  expect_length(stem_leaf(rep(0, 4))$leaves[[1]], 4)
  expect_identical(stem_leaf(midterm * 1e-60)$leaves, stem_leaf(midterm)$leaves)
  expect_fails(stem_leaf(midterm, 1e12), "limit")
})
