skip_if_not_installed("ggplot2")

# Each line's places and pen, from however many grobs hold them.
lines_in <- function(grob) {
  if (!inherits(grob, "polyline")) {
    return(do.call(c, unname(lapply(grob$children, lines_in))))
  }
  id <- grob[["id"]] %||% rep(seq_along(grob$id.lengths), grob$id.lengths)
  lapply(unique(id), function(i) {
    list(
      x = as.double(grob$x)[id == i], y = as.double(grob$y)[id == i],
      pen = lapply(unclass(grob$gp)[c("col", "lwd", "lty")], `[`, i)
    )
  })
}

test_that("bare curves are one grob, with the lines that ribbons would have", {
  mappings <- list(
    ggplot2::aes(Sepal.Length, colour = Species),
    ggplot2::aes(y = Sepal.Length, linetype = Species)
  )
  coords <- list(ggplot2::coord_cartesian(), ggplot2::coord_polar())
  for (i in 1:2) {
    drawn <- function(...) {
      plot <- ggplot2::ggplot(iris, mappings[[i]]) +
        geom_kde(..., alpha = 0.5) +
        coords[[i]]
      ggplot2::layer_grob(plot)[[1]]
    }
    bare <- drawn()
    expect_s3_class(bare$children[[1]], "polyline")
    expect_length(lines_in(bare), 3)
    expect_equal(lines_in(bare), lines_in(drawn(fill = "grey")))
  }
})
