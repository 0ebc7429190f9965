#' Sketch data that do not fit in memory
#'
#' A sketch is a few megabytes that stand for any number of values. The line is
#' cut into equal cells, as narrow as `cells` allows, and each occupied cell
#' keeps its extremes and eight moments. `c()` merges sketches, in any order,
#' into the sketch of all their data.
#'
#' @section What a sketch gives:
#' Data with no more distinct values than `cells` are kept exactly. Otherwise:
#'
#' | Function | From a sketch |
#' | --- | --- |
#' | [fit_density()], [density_band()] | The same, but no detail inside a cell |
#' | [fit_kde()] | The Gaussian kernel, within 1e-8 of the peak; `bounds` too |
#' | [select_bandwidth()] | Within 0.1%, or 1% with ties |
#' | [scan_modes()] | Bandwidths wider than the cells; no sampling weights |
#' | [fit_histogram()], [select_bins()] | Exact counts, on the cells' edges |
#' | [fit_polygon()], [fit_ash()] | The same |
#' | [sample_summary()], [fit_normal()] | The mean and variance to rounding |
#' | [sample_quantile()], [fit_ecdf()] | Within their `error_bound` |
#' | [box_summary()] | Within its `error_bound`; only some of the outliers |
#' | [fit_pmf()] | Only if the values are kept exactly |
#'
#' Other functions, and the selectors `"mlcv"` and `"holdout"`, need the rows
#' and refuse. Chosen bins are closed on the left. With edges, a width or an
#' origin that you give, a histogram reports an `error_bound` on its counts.
#' Logarithms of the density many bandwidths from all the data are less accurate
#' than from the data themselves.
#'
#' The cells have one width, so a very long tail leaves few for the bulk. A
#' result warns, with class `sandpile_warning_sketch`, or is refused, if the
#' cells are too wide for its bandwidth, if one holds over 1% of a density's
#' data, or if they show signs of heaps or repeated rows, for which a selector
#' would have allowed. Use more `cells`, or sketch the logarithms.
#'
#' @section Tables:
#' `x` may be a data frame; a lazy table from dbplyr; or an arrow table, record
#' batch, reader, data set or dplyr query. Filters and computed columns carry
#' through, and `NULL` is a missing value. A table grouped by
#' [dplyr::group_by()] gives a sketch for each of up to 1,000 groups. There are
#' two routes, which `method` chooses between for a database:
#'
#' * **SQL** makes the cells with a `GROUP BY`, so no row leaves the database.
#'   It scans the table more than once, and is an error if the scans disagree.
#'   It is tested on SQLite, PostgreSQL, DuckDB and Spark; any other engine is
#'   sent standard SQL.
#' * **Streaming** reads the rows once, about four million at a time, so it
#'   suits a random sample, a table that is changing or a reader that cannot
#'   start again. R holds the sketches and a batch, or four with groups.
#'
#' | Source | How it streams |
#' | --- | --- |
#' | PostgreSQL | By a cursor, in your transaction or in one of its own |
#' | DuckDB | By a temporary copy of the columns, in [tempdir()] or in DuckDB |
#' | arrow | Up to about 1.5 GB ahead; more for a join, sort or summary |
#' | Spark | It cannot |
#' | Others | By [DBI::dbFetch()]; some drivers hold all the rows for that |
#'
#' @inheritParams sandpile-data
#' @param x A vector, as in [sandpile-data], or a table.
#' @param ... For `c()`, sketches. Otherwise it must be empty.
#' @param cells A whole number: the most cells to keep, from 16 to about a
#'   million. Each takes 88 bytes. `NULL` is 2^16 for one column, and 2^18 for
#'   two. Two columns cost more for each row once they outgrow their cells,
#'   which must then be joined; fewer cells are quicker. So does one column
#'   with a long tail, once its cells outgrow the processor's cache.
#' @param column,weights For a table, the names of columns, with or without
#'   quotes. For a vector, `weights` is as in [sandpile-data]. `column` may name
#'   two, as `c(a, b)`: see [sandpile-joint-sketch].
#' @returns A `sandpile_sketch`, a list with `n`, `n_missing`, the cells'
#'   `width` (0 if the values are kept exactly), and each one's `lo`, `hi`,
#'   `rows` and `moments`. For a grouped table, a named list of them, with a
#'   data frame of the groups as its attribute `keys`.
#' @references
#' Golub, G. H. and Welsch, J. H. (1969). Calculation of Gauss quadrature rules.
#' *Mathematics of Computation*, 23, 221--230.
#'
#' Greengard, L. and Strain, J. (1991). The fast Gauss transform. *SIAM Journal
#' on Scientific and Statistical Computing*, 12, 79--94.
#' @seealso [sketch_partitions()], `vignette("large-data")`
#' @examples
#' total <- sketch_sample(numeric())
#' for (chunk in 1:5) total <- c(total, sketch_sample(rexp(1e5)))
#' total
#' plot(fit_kde(total, bounds = c(0, Inf)))
#' sample_quantile(total, 0.99)
#'
#' sketch_sample(faithful, waiting)
#' @export
sketch_sample <- function(x, ...) {
  if (missing(x)) fail_no_x()
  UseMethod("sketch_sample")
}

#' @rdname sketch_sample
#' @export
sketch_sample.default <- function(x, cells = 2^16, ..., weights = NULL,
                                  weight_type = c("sampling", "frequency"),
                                  na.rm = FALSE) {
  check_no_dots(...)
  cells <- check_cells(cells)
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  if (count_in(sample) > 0) check_magnitude(sample$range)
  if (!is.null(weights)) {
    # Other parts may have other weights, so these must keep their scale.
    columns <- list(weighting = "frequency", weight_scale = 1)
    check_sketch_weights(sample$weight_range)
    raw <- run_core(cpp_scan, override(sample, columns))
    sample[c(sketch_masses, names(columns))] <- c(raw[sketch_masses], columns)
  }
  new_sketch(run_core(cpp_sketch, sample, cells), sample, cells)
}

sketch_masses <- c("finite", "minus_infinity", "plus_infinity")

# For one column, and for two. With those, normal data get cells narrower than
# the bandwidth for a billion rows.
default_cells <- c(2^16, 2^18)

check_cells <- function(cells, columns = 1) {
  check_count(cells %||% default_cells[columns], "cells", 16, limits$cells)
}

#' @param range A double vector: the least and greatest positive weights.
#' @noRd
check_sketch_weights <- function(range) {
  if (range[1] < 1e-100 || range[2] > 1e100) {
    fail("limit", "A sketch's weights must be 0, or from 1e-100 to 1e100.")
  }
}

#' @param cells A list of `width`, `lo`, `hi`, `rows` and `moments`.
#' @param about A list of the masses, `n_missing`, `name`, `unit`,
#'   `weight_type`.
#' @param most A number: the limit on the cells.
#' @noRd
new_sketch <- function(cells, about, most) {
  weighting <- about$weight_type %||% "none"
  fields <- list(
    n = count_in(c(about[sketch_masses], weighting = weighting)),
    n_missing = about$n_missing,
    name = about$name, unit = about[["unit"]], weight_type = about$weight_type,
    cells = most
  )
  new_object(c(fields, about[sketch_masses], cells), "sandpile_sketch")
}

#' @rdname sketch_sample
#' @export
c.sandpile_sketch <- function(...) {
  parts <- Filter(Negate(is.null), list(...))
  for (part in parts) {
    if (!is_sketch(part)) {
      fail("argument", c(
        "Only sketches can be merged, not {describe_value(part)}.",
        i = "Make one with {.fn sketch_sample}."
      ))
    }
  }
  Reduce(merge_sketches, lapply(parts, current_format))
}

merge_sketches <- function(a, b) UseMethod("merge_sketches")

#' @export
merge_sketches.sandpile_sketch <- function(a, b) {
  about <- c(
    unclass(check_mergeable(a, b))[c("name", "unit", "weight_type")],
    list(n_missing = a$n_missing + b$n_missing),
    Map(`+`, a[sketch_masses], b[sketch_masses])
  )
  most <- min(a$cells, b$cells)
  new_sketch(run_core(cpp_merge_sketches, a, b, most), about, most)
}

#' @returns The sketch that says what the values are, with the `weight_type` of
#'   the two together.
#' @noRd
check_mergeable <- function(a, b) {
  if (!identical(class(a), class(b))) {
    fail("type", "A sketch of one column cannot be merged with one of two.")
  }
  # One with no values has no say in what the values are.
  filled <- Filter(function(part) length(part$lo) > 0, list(a, b))
  first <- c(filled, list(a))[[1]]
  units <- lapply(filled, function(part) {
    each <- part[["units"]] %||% list(part$unit)
    lapply(each, function(unit) c(unit$class, unit$units))
  })
  if (length(unique(units)) > 1) {
    fail("type", "These sketches are of different classes or units, so they
                  cannot be merged.")
  }
  types <- unique(
    vapply(filled, function(part) part$weight_type %||% "none", "")
  )
  if (length(types) > 1 && "sampling" %in% types) {
    fail("weights", "A sketch with sampling weights merges only with others that
                     have them.")
  }
  if (length(types) > 1) first$weight_type <- "frequency"
  first
}

#' @export
print.sandpile_sketch <- function(x, ...) {
  x <- current_format(x)
  about <- sample_fields(sketch_as_sample(x))
  facts <- describe_data(about, drops_infinite = FALSE)
  if (length(x$lo) == 0) facts[["Data"]] <- "no finite values"
  print_facts(paste("Sketch of", x$name), c(
    facts,
    Infinite = if (about$n_infinite > 0) {
      count_of(about$n_infinite, "more value")
    },
    Cells = if (all(x$lo == x$hi)) {
      paste(count_of(length(x$lo), "distinct value"), "kept exactly")
    } else {
      paste(
        format_count(length(x$lo)), "of width", format_width(x$width, x$unit)
      )
    }
  ))
  invisible(x)
}

#' @export
as.data.frame.sandpile_sketch <- function(x, ...) {
  x <- current_format(x)
  new_frame(
    lo = with_unit(x$lo, x$unit), hi = with_unit(x$hi, x$unit), rows = x$rows,
    weight = x$moments[1, ]
  )
}

#' @param sketches A list of sketches.
#' @noRd
caution_missing_sketched <- function(sketches) {
  joint <- any(vapply(sketches, is_joint_sketch, NA))
  caution_missing(
    sum(gather(sketches, "n_missing")),
    if (joint) "incomplete row" else "missing value"
  )
}
