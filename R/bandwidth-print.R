# How each method is named, and what its criterion measures.
bandwidth_wording <- local({
  error <- "Asymptotic error, relative to the least"
  equation <- "log(tried / implied)"
  list(
    normal = c("the normal reference rule", error),
    nrd = c("the robust normal reference rule", error),
    nrd0 = c("Silverman's rule of thumb", error),
    plugin = c("two-stage plug-in", error),
    shrunk = c("likelihood cross-validation of a shrunk covariance", error),
    dpi = c("two-stage direct plug-in", error),
    sj = c("Sheather-Jones", equation),
    isj = c("improved Sheather-Jones", equation),
    lscv = c("least-squares cross-validation", "Estimated risk"),
    bcv = c("biased cross-validation", "Estimated asymptotic error"),
    mlcv = c("likelihood cross-validation", "Mean leave-one-out log-density"),
    holdout = c("held-out likelihood", "Mean held-out log-density")
  )
})

#' @param x A fit or a selection, with `bw`, `h`, `kernel` and `unit`.
#' @param method A string: a method's name, `"given"` or `"function"`.
#' @param solver A string: the method whose answer was taken.
#' @noRd
describe_bandwidth <- function(x, method, solver) {
  scale <- "scale"
  if (is.finite(kernel_support(x$kernel))) scale <- "half-width"
  if (is_asymmetric(x$kernel)) scale <- "at the data's mean; smoothing"
  c(
    Kernel = x$kernel,
    Bandwidth = paste0(
      format_width(x$bw, x$unit),
      if (x$kernel != "gaussian") {
        paste0(
          " (", scale, " h = ",
          format_width(x$h, if (x$kernel != "beta") x$unit), ")"
        )
      }
    ),
    `Chosen by` = describe_choice(method, bandwidth_wording[[solver]][1])
  )
}

#' @export
print.sandpile_bandwidth <- function(x, ...) {
  print_facts(
    paste("Bandwidth for", x$name),
    c(
      describe_data(x), describe_bandwidth(x, x$method, x$solver),
      notes_as_facts(x$notes)
    )
  )
  invisible(x)
}

#' @export
as.data.frame.sandpile_bandwidth <- function(x, ...) {
  x$criterion
}

#' @export
plot.sandpile_bandwidth <- function(x, ..., add = FALSE) {
  wording <- bandwidth_wording[[x$solver]]
  plot_criterion(
    x$criterion$bw, x$criterion$value, x$bw, add,
    list(
      main = paste("Bandwidth by", wording[1]),
      xlab = "Bandwidth", ylab = wording[2], log = "x"
    ),
    ...
  )
  invisible(x)
}
