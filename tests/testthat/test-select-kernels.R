test_that("each kernel is its formula", {
  u <- c(seq(-3, 3, by = 0.01), -Inf, Inf)
  for (kernel in kernel_names) {
    expected <- suppressWarnings(plain_kernels[[kernel]](u))
    expect_close(dkernel(u, kernel), expected, 1e-13, kernel)
  }
  expect_identical(dkernel(NA), NA_real_)
  expect_identical(dkernel(0, "Rectangular"), 0.5)
})

test_that("the table's constants are the kernels' integrals", {
  table <- kernel_table()
  expect_identical(table$kernel, kernel_names)
  for (i in seq_along(kernel_names)) {
    kernel <- plain_kernels[[i]]
    both_sides <- function(f) {
      2 * integrate(f, 0, table$support[i], rel.tol = 1e-11)$value
    }
    expect_equal(table$variance[i], both_sides(function(u) u^2 * kernel(u)))
    expect_equal(table$roughness[i], both_sides(function(u) kernel(u)^2))
  }
  expect_equal(table$efficiency[c(1, 5)], c(0.9512, 1), tolerance = 1e-4)
})

test_that("a kernel reaches to its support's end, or to a given tail mass", {
  for (mass in c(0.01, 1e-16)) {
    expect_equal(kernel_reach("gaussian", mass), -qnorm(mass))
    expect_equal(kernel_reach("exponential", mass), -log(2 * mass))
    expect_identical(kernel_reach("tricube", mass), 1)
  }
})
