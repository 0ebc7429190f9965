#' The kernels
#'
#' `dkernel()` evaluates a kernel \eqn{K(u)}, and `kernel_table()` lists all
#' ten with the constants that compare them.
#'
#' | Name | \eqn{K(u)} |
#' | --- | --- |
#' | `gaussian` | \eqn{\exp(-u^2/2) / \sqrt{2\pi}} |
#' | `exponential` | \eqn{\exp(-\mathrm{abs}(u)) / 2} |
#' | `rectangular` | \eqn{1/2} |
#' | `triangular` | \eqn{1 - \mathrm{abs}(u)} |
#' | `epanechnikov` | \eqn{(3/4) (1 - u^2)} |
#' | `biweight` | \eqn{(15/16) (1 - u^2)^2} |
#' | `triweight` | \eqn{(35/32) (1 - u^2)^3} |
#' | `tricube` | \eqn{(70/81) (1 - \mathrm{abs}(u)^3)^3} |
#' | `cosine` | \eqn{(1 + \cos \pi u) / 2} |
#' | `optcosine` | \eqn{(\pi/4) \cos(\pi u / 2)} |
#'
#' All but the first two are 0 unless \eqn{-1 < u < 1}.
#'
#' @param u A numeric vector.
#' @param kernel A string: a kernel's name.
#' @returns `dkernel()` returns a numeric vector like `u`. `kernel_table()`
#'   returns a data frame with a row for each `kernel`: the half-width of its
#'   `support`, its `variance` and `sd`, its `roughness` \eqn{\int K^2}, and its
#'   `efficiency`, the share of the data with which the Epanechnikov kernel
#'   would do as well.
#' @references
#' Marron, J. S. and Nolan, D. (1988). Canonical kernels for density estimation.
#' *Statistics and Probability Letters*, 7, 195--199.
#'
#' Wand, M. P. and Jones, M. C. (1995). *Kernel Smoothing*. Chapman and Hall.
#' @seealso [plot_kernels()], [fit_kde()]
#' @examples
#' dkernel(c(-1, 0, 0.5), "epanechnikov")
#' kernel_table()
#' @export
dkernel <- function(u, kernel = "gaussian") {
  cpp_kernel_density(as_positions(u, "u", NULL), check_kernel(kernel))
}

#' @rdname dkernel
#' @export
kernel_table <- function() {
  kernels <- the$kernels
  cost <- sqrt(kernels$variance) * kernels$roughness
  new_frame(
    kernel = kernels$kernel,
    support = kernels$support,
    variance = kernels$variance,
    sd = sqrt(kernels$variance),
    roughness = kernels$roughness,
    efficiency = min(cost) / cost
  )
}

check_kernel <- function(kernel) {
  check_choice(kernel, "kernel", the$kernels$kernel)
}

kernel_sd <- function(kernel) {
  sqrt(the$kernels$variance[the$kernels$kernel == kernel])
}

kernel_support <- function(kernel) {
  c(the$kernels$support[the$kernels$kernel == kernel], Inf)[1]
}

#' The distance, in units of `h`, beyond which a kernel has only `mass`
#' @noRd
kernel_reach <- function(kernel, mass) cpp_kernel_reach(kernel, mass)

#' The core's corrections, and the methods that bring a kernel of their own
#' @noRd
boundary_methods <- function() {
  c(the$corrections, "beta", "beta_modified", "gamma")
}

boundary_kernel <- function(boundary) {
  if (boundary == "beta_modified") "beta" else boundary
}

is_asymmetric <- function(kernel) kernel == "beta" | kernel == "gamma"
