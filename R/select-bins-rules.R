# The rules for bins. Each takes a sample with some spread and a `request`, the
# result of `bin_request()`, and gives a list with a `width`, a number of `bins`
# or the `edges`; perhaps also an `origin`, a `criterion` and `notes`.

bin_rules <- function() {
  rule <- function(label, choose) list(label = label, choose = choose)
  by_count <- function(label, count) {
    rule(label, function(sample, request) {
      list(bins = whole_bins(count(sample$size, sample$skewness)))
    })
  }
  list(
    auto = rule("the automatic rule", auto_bins),
    scott = rule("Scott's rule", scott_bins),
    fd = rule("the Freedman-Diaconis rule", fd_bins),
    sqrt = by_count("the square-root rule", function(n, skewness) sqrt(n)),
    sturges = by_count("Sturges's rule", sturges_count),
    rice = by_count("the Rice rule", function(n, skewness) 2 * n^(1 / 3)),
    doane = by_count("Doane's rule", doane_count),
    plugin = rule("Wand's plug-in rule", plugin_bins),
    cv = rule("cross-validation", cv_bins),
    log = rule("equal widths on a log scale", log_bins),
    quantile = rule("equal counts", quantile_bins),
    blocks = rule("Bayesian blocks", function(sample, request) {
      list(edges = run_core(cpp_bayesian_blocks, sample))
    })
  )
}

# More bins than this are no easier to read than a curve.
readable_bins <- 200

#' Round a count up, unless only rounding error puts it over a whole number
#' @noRd
whole_bins <- function(count) max(ceiling(count * (1 - 1e-12)), 1)

sturges_count <- function(n, skewness) log2(n) + 1

doane_count <- function(n, skewness) {
  if (n <= 2) {
    return(sturges_count(n))
  }
  standard_error <- sqrt(6 * (n - 2) / (n + 1) / (n + 3))
  sturges_count(n) + log2(1 + abs(skewness) / standard_error)
}

scott_bins <- function(sample, request) {
  list(width = 3.49 * sample$sd * sample$size^(-1 / 3))
}

fd_bins <- function(sample, request) {
  iqr <- run_core(cpp_rule_iqr, sample)
  if (iqr == 0) {
    return(c(scott_bins(sample), list(notes = c(zero_iqr = zero_iqr_note))))
  }
  list(width = 2 * iqr * sample$size^(-1 / 3))
}

plugin_bins <- function(sample, request) {
  iqr <- run_core(cpp_rule_iqr, sample)
  list(
    width = run_core(cpp_plug_in_width, sample, robust_sd(sample$sd, iqr)),
    notes = if (iqr == 0) c(zero_iqr = zero_iqr_note)
  )
}

cv_bins <- function(sample, request) {
  ends <- request$range %||% sample$range
  n <- sample$size
  widest <- min(max(min(whole_bins(n), 100), whole_bins(sqrt(n))), 2000)
  # Bins narrower than the step of rounded data would win by isolating the ties.
  step <- max(tie_step(sample), least_width(ends))
  most <- min(widest, max(floor(diff(ends) / step * (1 + 1e-9)), 1))

  shares <- run_core(cpp_tally, sample)
  shares$weights <- shares$weights / sample$finite[["weight"]]
  held_out <- list(
    values = shares$values, weights = shares$weights * n / (n - 1)
  )
  own <- 1 / (n - 1)
  if (sample$weighting == "sampling") {
    rows <- finite_rows(sample)
    p <- rows$weights / max(rows$weights)
    p <- p / sum(p)
    odds <- pmax(p / (1 - p), .Machine$double.xmin)
    held <- derived_sample(sample, rows$values, odds)
    held_out <- run_core(cpp_tally, held)
    held_out$weights <- held_out$weights / held$finite[["weight"]] * sum(odds)
    own <- sum(p * odds)
  }
  risks <- run_core(
    cpp_histogram_risks, shares$values, shares$weights, held_out$weights, own,
    ends, most, request$closed
  )
  list(
    bins = which.min(risks),
    criterion = new_frame(bins = seq_along(risks), risk = risks),
    notes = if (which.min(risks) == most) {
      c(range_end = paste0(
        "The risk is least at ", count_of(most, "bin"),
        ", the most that were tried",
        if (most < widest) ": more would only isolate the ties", "."
      ))
    }
  )
}

log_bins <- function(sample, request) {
  ends <- request$range %||% sample$range
  if (ends[1] <= 0) {
    fail("argument", c(
      "Logarithmic bins need positive values, but the lowest is {ends[1]}.",
      i = "Give a positive {.arg range}, or use another rule."
    ))
  }
  bins <- request$bins
  if (is.null(bins)) {
    quartiles <- quantiles_of(sample, c(0.25, 0.75), 7L, FALSE)
    width <- 2 * diff(log(pmax(quartiles, ends[1]))) * sample$size^(-1 / 3)
    by_spread <- if (width > 0) min(diff(log(ends)) / width, 50) else 0
    bins <- whole_bins(max(by_spread, sturges_count(sample$size)))
  }
  inner <- exp(seq(log(ends[1]), log(ends[2]), length.out = bins + 1))
  inner <- inner[-c(1, bins + 1)]
  list(
    edges = unique(
      c(ends[1], inner[inner > ends[1] & inner < ends[2]], ends[2])
    )
  )
}

quantile_bins <- function(sample, request) {
  bins <- request$bins %||% min(whole_bins(2 * sample$size^0.4), readable_bins)
  edges <- quantiles_of(sample, 0:bins / bins, 7L, FALSE)
  edges <- edges[c(TRUE, diff(edges) > least_width(edges[-1], each = TRUE))]
  edges[max(length(edges), 2)] <- sample$range[2]
  list(edges = edges, notes = if (length(edges) <= bins) {
    c(ties = paste0(
      "Tied values cannot be split, so there are ",
      count_of(length(edges) - 1, "bin"),
      " rather than ", format_count(bins), ", and their counts differ."
    ))
  })
}

auto_bins <- function(sample, request) {
  n <- sample$size
  quartiles <- quantiles_of(sample, c(0.25, 0.75), 7L, FALSE)
  iqr <- diff(quartiles)
  if (iqr <= least_width(quartiles)) iqr <- normal_iqr * sample$sd
  bulk <- request$range %||% bulk_range(sample, quartiles + c(-6, 6) * iqr)
  by_spread <- whole_bins(diff(bulk) / (2 * iqr * n^(-1 / 3)))
  bins <- min(max(by_spread, whole_bins(sturges_count(n))), readable_bins)
  width <- diff(bulk) / bins
  origin <- bulk[1]

  step <- cpp_lattice_step(sample)
  if (step > least_width(bulk)) {
    places <- round(diff(bulk) / step) + 1
    width <- step * if (places <= min(n, 20)) 1 else ceiling(places / bins)
    origin <- origin - step / 2
  }
  if (!is.null(request$range)) {
    return(list(width = width))
  }
  tails <- c(sample$range[1] < bulk[1], sample$range[2] > bulk[2])
  if (!any(tails)) {
    return(list(width = width, origin = origin))
  }
  list(
    width = width,
    edges = edges_with_tails(
      sample$range, bulk, tails, width, request$origin %||% origin
    ),
    remarks = c(tails = paste(
      "Far values share one wide bin at the end,",
      "so that the rest keep their detail."
    ))
  )
}

#' The range of the values within `fences`, if the others would squash them
#' @noRd
bulk_range <- function(sample, fences) {
  within <- c(max(fences[1], sample$range[1]), min(fences[2], sample$range[2]))
  if (diff(sample$range) <= 2 * diff(within)) {
    return(sample$range)
  }
  ends <- run_core(cpp_whiskers, sample, fences[1], fences[2])$ends
  if (diff(ends) > 0) ends else sample$range
}

#' Equal bins over the bulk and one more, then a wide bin for each far tail
#' @param tails A logical vector: is there a far tail below, and above?
#' @noRd
edges_with_tails <- function(range, bulk, tails, width, origin) {
  ends <- bulk + c(-1, 1) * width * tails
  origin <- origin + width * ceiling((ends[1] - origin) / width)
  edges <- equal_edges(ends, max(width, least_width(ends)), origin)
  c(
    range[1][range[1] < edges[1]], edges,
    range[2][tails[2] && range[2] > max(edges)]
  )
}
