#' Groups
#'
#' Every `fit_*()` but the classifier, and every summary, can work on each group
#' of the data.
#'
#' @section Saying what the groups are:
#' * `fit_kde(x, by = g)`. With a list or data frame of keys, each combination
#'   that occurs is a group. If `x` is a data frame, `by` may name its columns,
#'   as text or as in `by = ~g`.
#' * A formula: `y ~ g`, `y ~ g1 + g2`, `y ~ g1 | g2` or `~ y | g`. `~ y` has no
#'   groups, and `cbind(a, b) ~ g` and `. ~ g` have several variables. `weights`
#'   may be a column of `data`. Other arguments without names follow the data,
#'   in their usual order.
#' * A dplyr grouped data frame, as `x` or as `data`. Functions that take no
#'   groups, such as [select_bandwidth()], refuse one.
#' * Any of those with a table in a database or in arrow: see [sandpile-lazy].
#' * A list of sketches, as [sketch_sample()] gives for a grouped table.
#'
#' Groups are named and ordered as by [split()], but are told apart by their
#' values, not their labels. Where two labels would be the same, they gain
#' digits or a time zone. Rows whose key is missing form the group `(missing)`.
#'
#' @section The result:
#' [sample_summary()], [box_summary()], [sample_quantile()] and
#' [screen_sample()] give one result with a row or a box for each group, empty
#' ones included. The others give a `sandpile_groups`: a named list of ordinary
#' results, each the same as that of its group's rows alone. The exception is
#' that histograms, polygons and averaged shifted histograms share the bins that
#' all the rows together would get.
#'
#' `fits$name` and `fits[[i]]` give one estimate, and `fits[i]` some of the
#' groups. The attribute `keys` is a data frame of the group columns, with a row
#' for each estimate.
#'
#' A group that cannot be fitted, such as an empty or constant one, is left out
#' and named in one warning. The other groups' warnings come once for each
#' cause. The attribute `notes` keeps them. If no group can be fitted, that is
#' an error. At most 100,000 groups can be fitted: see [sandpile-limits].
#' Each has a fixed cost, of 0.1 to 2 milliseconds, however few its rows.
#'
#' @section Verbs:
#' Each gives one data frame: the group columns in their own classes, and then
#'
#' | Verb | Columns |
#' | --- | --- |
#' | [ddens()], `predict()` | `x`, `density` |
#' | [pdens()] | `q`, `p` |
#' | [qdens()], `quantile()` | `p`, `quantile` |
#' | [rdens()] | `x`, with `n` draws for each group |
#' | [expected_value()], `mean()`; `median()` | `mean`; `median` |
#' | `summary()` | `n`, `n_missing`, and the estimate's moments and quantiles |
#' | `coef()`; `confint()` | `term`, and `estimate`; `lower`, `upper` |
#' | `logLik()`; `nobs()` | `log_lik`, `df`, `n`; `n` |
#' | [outlier_scores()] | `x` for new points, `log_density`, `p_value` |
#' | `as.data.frame()`, [find_modes()], [density_region()] | as for one fit |
#'
#' A group column with one of those names gains `_group`. In several dimensions,
#' the variables take the place of `x`. [marginal()] gives another grouped fit.
#'
#' Every group is evaluated at all the points, unless they come as a data frame
#' that has the group columns too: then each row is scored by its own group.
#' Without new points, `predict()` and [outlier_scores()] give a row for each
#' row of the data, in its order.
#'
#' @param by A vector that gives each row's group; a list or data frame of such
#'   vectors; or the names of columns. See [sandpile-groups], which also tells
#'   how `x` may be a formula or a grouped data frame.
#' @param data A data frame or a [lazy table][sandpile-lazy] in which to find a
#'   formula's variables, `by` and `weights`. After a formula it may come
#'   second, without its name.
#' @seealso [plot.sandpile_groups()]
#' @examples
#' fits <- fit_kde(Sepal.Length ~ Species, iris)
#' fits
#' fits$setosa
#' qdens(c(0.1, 0.9), fits)
#' head(outlier_scores(fits))
#'
#' sample_summary(mpg ~ cyl | am, mtcars)
#' sample_quantile(ToothGrowth$len, 0.5, by = ToothGrowth$dose)
#' @name sandpile-groups
NULL

#' Fit each group of the calling function's data
#'
#' A `fit_*()` takes groups by having the arguments `by` and `data`, and
#' starting with `if (has_groups(x)) return(fit_each_group(itself))`.
#' @param f That function.
#' @param share `NULL`, or a function that settles what the groups have in
#'   common. It takes and returns a result of `read_grouped_call()`, and is also
#'   given `f`. It may add `fields`, a list to put in every estimate.
#' @param quickly `NULL`, or a function that fits many groups at once. It takes
#'   the first estimate, the `group_pieces()` and the call's `arguments`, and
#'   returns a list with `NULL` for each group that it leaves to `f`.
#' @param route A string: what to make of a lazy table; see `read_lazy_call()`.
#' @param frame The environment of the call to `f`.
#' @noRd
fit_each_group <- function(f, share = NULL, quickly = NULL, route = "line",
                           frame = parent.frame()) {
  input <- read_grouped_call(frame, route)
  if (is.null(input[["by"]]) && !is_sketch_list(input$x)) {
    return(fit_whole(f, input))
  }
  na.rm <- check_flag(input$arguments$na.rm %||% FALSE, "na.rm")
  input$arguments$na.rm <- TRUE
  if (is_sketch(input$x) || is_sketch_list(input$x)) check_sketch_groups(input)
  check_no_counts(input$x)
  if (rlang::is_bare_list(input$x) && !is_sketch_list(input$x)) {
    as_numbers(input$x, "x")
  }
  groups <- groups_of(input)
  check_count(nlevels(groups), "the number of groups", 1, limits$estimates)
  if (!is_sketch_list(input$x)) {
    circular <- "period" %in% names(formals(f)) && !is_table(input$x)
    input <- read_group_columns(input, circular)
  }
  if (!is.null(share)) input <- share(input, f)
  pieces <- group_pieces(input, groups)
  fit_one <- fitter(f, input$name, input$arguments)
  ready <- NULL
  tried <- try_groups(nlevels(groups), function(i) {
    fit <- ready[[i]] %||% fit_one(pieces$x[[i]], pieces$weights[[i]])
    if (is.null(ready)) {
      check_fitted_size(fit, nlevels(groups), length(pieces$rows[[i]]))
      others <- if (!is.null(quickly)) quickly(fit, pieces, input$arguments)
      ready <<- others %||% vector("list", nlevels(groups))
    }
    if (!is.null(input$fields)) fit[names(input$fields)] <- input$fields
    fit
  })
  notes <- report_groups(tried, levels(groups), "could not be fitted")
  fitted <- lengths(tried$results) > 0
  fits <- stats::setNames(tried$results, levels(groups))[fitted]
  if (!na.rm) {
    caution_missing(
      sum(gather(fits, "n_missing")),
      if (is_joint(fits[[1]])) "incomplete row" else "missing value"
    )
  }
  part <- function(kept) {
    keys <- frame_rows(attr(groups, "keys"), kept)
    list(keys = keys, rows = unname(pieces$rows[kept]))
  }
  new_groups(fits, c(part(fitted), list(
    name = fits[[1]]$name, notes = notes,
    by_name = input$by_name %||% toString(names(attr(groups, "keys"))),
    unfitted = if (!all(fitted)) part(!fitted)
  )))
}

fit_whole <- function(f, input) {
  if (is_sketch_list(input$x)) input$x <- do.call(c, unname(c(input$x)))
  fitter(f, input$name, input$arguments)(input$x, input$weights)
}

#' @returns A function of some values and their weights that calls `f`, with the
#'   values under the `name` that labels them.
#' @noRd
fitter <- function(f, name, arguments) {
  values <- new.env(parent = baseenv())
  if (name == "" || startsWith(name, "..")) name <- "x"
  call <- as.call(c(
    list(f, as.name(name)), lapply(arguments, enquote),
    list(weights = as.call(list(function() values$`the weights`)))
  ))
  function(x, weights) {
    values[[name]] <- x
    values$`the weights` <- weights
    eval(call, values)
  }
}

#' Read each column and the weights whole, so that a fault is reported once
#' @param circular A flag: may they be angles?
#' @noRd
read_group_columns <- function(input, circular) {
  x <- input$x
  read <- function(column, arg) {
    column <- single_column(column, arg, circular)
    is_text <- is.character(column) || is.factor(column)
    if (is_text) column else as_numbers(column, arg, circular)
  }
  input$x <- if (is_table(x)) {
    read_columns(x, "x")
    columns <- lapply(seq_len(ncol(x)), function(j) {
      read(if (is.data.frame(x)) x[[j]] else x[, j], "x")
    })
    as_frame(stats::setNames(columns, colnames(x) %||% character(ncol(x))))
  } else if (is.null(column_name(x))) {
    read(x, "x")
  } else {
    as_frame(stats::setNames(list(read(x, "x")), column_name(x)))
  }
  input$weights <- check_group_weights(input, NROW(input$x))
  input
}

#' @param groups A result of `groups_of()`.
#' @returns A list of each group's `x`, `weights` and `rows`.
#' @noRd
group_pieces <- function(input, groups) {
  x <- input$x
  if (is_sketch_list(x)) {
    return(list(x = x))
  }
  rows <- unname(rows_of(groups))
  list(
    rows = rows,
    weights = if (!is.null(input$weights)) split_values(input$weights, rows),
    x = if (is.data.frame(x)) {
      columns <- lapply(x, split_values, rows)
      lapply(seq_along(rows), function(i) as_frame(lapply(columns, `[[`, i)))
    } else {
      split_values(x, rows)
    }
  )
}

#' Grids and bins are the same size in every group, however few its rows
#' @noRd
check_fitted_size <- function(fit, groups, rows) {
  total <- as.double(groups) * (max(lengths(unclass(fit))) - rows)
  if (total > limits$grouped_rows) {
    fail(c("limit", "total"), c(
      "{count_of(groups, 'group')} would take {format_count(total)} points or
       bins in all, over the limit of {format_count(limits$grouped_rows)}.",
      i = "Ask for fewer. See {.code ?`sandpile-limits`}."
    ))
  }
}

#' Bins that are chosen from all the data, for every group to use
#' @noRd
share_bins <- function(input, f) {
  # The groups tell of the values that they leave out.
  pooled <- suppressWarnings(
    fit_whole(f, input),
    paste0("sandpile_warning_", c("infinite", "outside"))
  )
  given <- input$arguments
  kept <- given[names(given) %in% c("shifts", "period", "weight_type", "na.rm")]
  if (is_joint(pooled)) {
    breaks <- unname(pooled$breaks)
    kept$closed <- lapply(pooled$axes, `[[`, "closed")
    input$fields <- pooled["axes"]
  } else {
    edges <- pooled$edges
    breaks <- edges[seq(1, length(edges), by = pooled[["shifts"]] %||% 1)]
    kept$closed <- pooled$closed
    input$fields <- pooled[c("rule", "width")]
  }
  input$arguments <- c(list(breaks = breaks), kept)
  input
}

#' The same categories for every group, though some may lack one
#' @noRd
share_categories <- function(input, f) {
  as_factor <- function(x) if (is.character(x)) factor(x) else x
  if (is.data.frame(input$x)) {
    input$x[] <- lapply(input$x, as_factor)
  } else {
    input$x <- as_factor(input$x)
  }
  input
}
