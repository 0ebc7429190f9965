# From a layer's rows to an estimate for each group of each panel.

#' The rows that can be fitted
#' @param sides A character vector of the aesthetics that hold the data.
#' @noRd
finite_layer_rows <- function(data, sides, request, stat) {
  is_complete <- function(side) {
    all(is.finite(ends_of(unclass(data[[side]]))))
  }
  if (all(vapply(sides, is_complete, NA))) {
    return(data)
  }
  ggplot2::remove_missing(data, request$na.rm, sides, stat, finite = TRUE)
}

#' Compute the rows of each set of panels that share their scales
#' @param sides A character vector: the scales that must be shared.
#' @param compute A function of those rows and their scales, giving a data frame
#'   or `NULL`.
#' @noRd
by_shared_scales <- function(data, layout, sides, compute) {
  if (nrow(data) == 0) {
    return(data.frame())
  }
  panels <- layout$layout[order(layout$layout$PANEL), ]
  sets <- row_groups(panels[paste0("SCALE_", toupper(sides))])
  parts <- if (all(sets == sets[1])) {
    list(data)
  } else {
    lapply(split_rows(sets[as.integer(data$PANEL)]), frame_rows, frame = data)
  }
  frames <- lapply(unname(parts), function(rows) {
    compute(rows, layout$get_scales(rows$PANEL[1]))
  })
  if (all(lengths(frames) == 0)) data.frame() else as_frame(join_frames(frames))
}

#' Each row's group within its panel
#' @returns A list of the factor `by`, whose levels name the groups for a
#'   reader; each group's `rows`; and the `first` of those.
#' @noRd
layer_groups <- function(data, layout, keys) {
  groups <- ends_of(data$group)
  if (nrow(layout$layout) == 1 && groups[1] == groups[2]) {
    by <- rep.int(1L, nrow(data))
    rows <- list(seq_along(by))
  } else {
    numbers <- data$group + as.integer(data$PANEL) * (groups[2] + 2)
    by <- as_groups(numbers, nrow(data))
    rows <- unname(rows_of(by))
  }
  first <- vapply(rows, `[`, 0L, 1)
  attributes(by) <- list(
    levels = group_labels(frame_rows(data, first), layout, keys),
    class = "factor"
  )
  list(by = by, rows = rows, first = first)
}

#' @param firsts A data frame with a row of each group.
#' @param keys A result of `group_keys()`.
#' @noRd
group_labels <- function(firsts, layout, keys) {
  panels <- layout$layout[match(firsts$PANEL, layout$layout$PANEL), ]
  facets <- setdiff(names(panels), layout_columns)
  discrete <- Filter(function(column) {
    is.factor(column) || is.character(column) || is.logical(column)
  }, firsts[names(firsts) != "PANEL"])
  parts <- if (is.null(keys)) discrete else list(keys[firsts$group])
  parts <- unique(lapply(c(parts, panels[facets]), as.character))
  labels <- do.call(paste, c(parts, sep = ", "))
  make.unique(if (length(labels) == 0) as.character(firsts$group) else labels)
}

layout_columns <- c(
  "PANEL", "ROW", "COL", "SCALE_X", "SCALE_Y", "COORD", "AXIS_X", "AXIS_Y"
)

# Errors for which a group's data are to blame, and not the call.
data_errors <- paste0(
  "sandpile_error_", c("too_few", "constant", "empty", "singular", "bounds")
)

#' @param values A vector or a data frame: the data to fit.
#' @param groups A result of `layer_groups()`.
#' @param name A string: what to call the data.
#' @returns A list with an estimate or `NULL` for each group.
#' @noRd
fit_layer_groups <- function(values, weights, groups, request, name) {
  labels <- levels(groups$by)
  fit_all <- if (is_our_function(request$fit)) fit_together else fit_in_turn
  fits <- withCallingHandlers(
    tryCatch(
      fit_all(values, weights, groups, request, name),
      sandpile_error = function(error) caution_unfitted(error, labels)
    ),
    sandpile_warning_groups = function(warning) {
      class(warning) <- c("sandpile_warning_group", class(warning))
      warning(warning)
      invokeRestart("muffleWarning")
    }
  )
  unname(unclass(fits)[match(labels, names(fits))])
}

is_our_function <- function(f) identical(environment(f), environment(fit_kde))

caution_unfitted <- function(error, labels) {
  if (!inherits(error, data_errors)) stop(error)
  reason <- first_line(error)
  if (!identical(labels, "-1")) reason <- in_groups(labels, reason)
  caution("group", c("There is no estimate to draw.", x = "{reason}"))
  list()
}

# The package's own functions share bins among groups, and fit many at once.
fit_together <- function(values, weights, groups, request, name) {
  arguments <- c(request$arguments, na.rm = request$na.rm)
  if (nlevels(groups$by) == 1) {
    fit <- fitter(request$fit, name, arguments)(values, weights)
    return(stats::setNames(list(fit), levels(groups$by)))
  }
  fit_by <- function(...) {
    request$fit(values, ..., by = groups$by, weights = weights)
  }
  do.call(fit_by, arguments, quote = TRUE)
}

fit_in_turn <- function(values, weights, groups, request, name) {
  takes <- names(formals(args(request$fit)))
  if (!is.null(weights) && !any(c("weights", "...") %in% takes)) {
    fail("weights", "{.field weight} is mapped, so {.arg fit} needs an argument
                     called {.arg weights}.")
  }
  tried <- try_groups(length(groups$rows), function(i) {
    rows <- groups$rows[[i]]
    fit_one <- function(...) request$fit(values[rows], ...)
    given <- override(request$arguments, list(weights = weights[rows]))
    fit <- tryCatch(do.call(fit_one, given, quote = TRUE), error = as_ours)
    if (!inherits(fit, "sandpile_estimate") || is_joint(fit)) {
      fail("type", "{.arg fit} must return an estimate of one variable, not
                    {describe_value(fit)}.")
    }
    fit
  })
  report_groups(tried, levels(groups$by), "could not be fitted")
  stats::setNames(tried$results, levels(groups$by))
}

# A user's own error stops one group, as ours do.
as_ours <- function(error) {
  if (inherits(error, "sandpile_error")) stop(error)
  fail("fit", "{.arg fit} failed: {conditionMessage(error)}")
}

#' Give computed rows the aesthetics that are constant within each group
#' @param computed A data frame.
#' @param owners An integer vector: the group of each computed row.
#' @param used A character vector of the columns that the stat has used up.
#' @noRd
with_aesthetics <- function(computed, owners, data, groups, used) {
  others <- setdiff(names(data), c(used, "weight", names(computed)))
  delayedAssign("firsts", groups$first[as.integer(groups$by)])
  kept <- vapply(others, function(name) {
    name %in% c("PANEL", "group") || follows(data[[name]], firsts)
  }, NA)
  if (!all(kept)) {
    caution("dropped", c(
      "{.field {others[!kept]}} var{?ies/y} within a group, and {?is/are} not
       drawn.",
      i = "To make groups of a number, use {.fn factor}."
    ))
  }
  as_frame(c(computed, column_rows(data[others[kept]], groups$first[owners])))
}

# Is each value the same as that in the row that `leaders` gives for it?
follows <- function(column, leaders) {
  column <- as.vector(unclass(column))
  identical(column, column[leaders])
}
