panels_of <- function(o) picture_of(o, new_canvas())$panels

test_that("each column is drawn as suits it", {
  d <- data.frame(
    spend = c(rep(0, 40), qexp(ppoints(59)), -999), dice = rep(1:4, 1:4 * 10),
    arm = rep(c("a", "b"), c(30, 70)), day = as.Date("2020-01-01") + 1:100 * 10
  )
  panels <- panels_of(overview(d))
  expect_equal(gather(panels, "title"), names(d))
  expect_equal(panels[[1]]$note, "code -999; point mass at 0")
  expect_equal(panels[[1]]$layers[[2]]$data$x, 0)
  expect_gte(panels[[1]]$x$limits[1], 0)
  dice <- panels[[2]]$layers[[1]]$data
  expect_equal((dice$xmin + dice$xmax) / 2, 1:4)
  expect_equal(proportions(dice$ymax - dice$ymin), 1:4 / 10)
  expect_equal(panels[[3]]$layers[[1]]$data$xmax, c(70, 30))
  expect_true("2021" %in% names(panels[[4]]$x$ticks))
})

test_that("it draws the rows that it is given, with a legend for groups", {
  o <- overview(iris, "Species")
  text <- drawn_text(drawing(plot(o[o$Species != "setosa" & o$max < 5, ])))
  expect_true(all(c("Sepal.Width", "Petal.Width") %in% text))
  expect_false(any(grepl("Length|setosa", text)))
  expect_match(text, "virginica", all = FALSE)
  expect_fails(drawing(plot(o[0, ])), "empty")
  expect_fails(drawing(plot(o["n"])), "argument")
})

test_that("a small group in the far tail stays in view", {
  x <- c(exp(z(2000)), 40 + z(20))
  expect_lt(panels_of(overview(x))[[1]]$x$limits[2], 20)
  grouped <- overview(x, by = seq_along(x) > 2000)
  expect_gt(panels_of(grouped)[[1]]$x$limits[2], 41)
})

test_that("only text that is too wide is cut", {
  text <- c("(blank)", "", strrep("long ", 200))
  drawing(for (inches in 1 + 1:50 / 7) {
    plot.new()
    fitted <- fitted_text(text, inches)
    if (!identical(fitted[1:2], text[1:2])) break
  })
  expect_equal(fitted[1:2], text[1:2])
  expect_match(fitted[3], "^long .*[.]{3}$")
})

test_that("sixty columns fit a small page, and par() is left alone", {
  o <- overview(matrix(z(61 * 5), 5))
  pdf(NULL, 4, 3)
  on.exit(dev.off())
  before <- par(c("mfrow", "mar", "oma", "cex", "mgp"))
  expect_cautions(plot(o), "limit", "first 60 of 61")
  expect_equal(par(names(before)), before)
})

test_that("values at the limits of a double print and draw", {
  o <- overview(list(
    1e15 + 1:4, c(-1e308, 0, 1, 1e308), 1:4 * 5e-324, .Date(1:4 * 1e14),
    Inf + 1:4
  ))
  expect_lte(max(nchar(capture.output(print(o)))), getOption("width"))
  expect_true("1e+15" %in% drawn_text(expect_silent(drawing(plot(o)))))
})

test_that("autoplot() gives each facet its own labels", {
  skip_if_not_installed("ggplot2")
  d <- data.frame(x = 1:100, day = as.Date("2020-01-01") + 1:100 * 10, no = NA)
  plot <- ggplot2::autoplot(overview(d, rep(1:2, 50)))
  axes <- expect_silent(ggplot2::ggplot_build(plot))$layout$panel_params
  shown <- function(axis) axis$x$get_labels()[!is.na(axis$x$get_breaks())]
  expect_true("100" %in% shown(axes[[1]]))
  expect_equal(shown(axes[[2]]), c("2021", "2022"))
})

test_that("it knits to a table, where users' text stays text", {
  skip_if_not_installed("knitr")
  d <- list(`<b>|` = c(1:3, "*x*"), day = as.Date("2020-01-01") + 0:3)
  knitted <- knitr::knit_print(overview(d))
  for (text in c("\\<b\\>&#124;", "\\*x\\*", "2020-01-04")) {
    expect_match(knitted, text, fixed = TRUE)
  }
})
