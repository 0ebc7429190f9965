# A grouped fit: a list of estimates, and what is needed to work through one.

#' @param fits A named list of estimates.
#' @param about A list of the attributes: `keys`, a data frame with a row for
#'   each estimate; `name`, `by_name` and `notes`; and, where the data had rows,
#'   the `rows` of each estimate and the `keys` and `rows` of those `unfitted`.
#' @noRd
new_groups <- function(fits, about) {
  about[c("names", "class", "format_version")] <- list(
    names(fits), "sandpile_groups", current_version()
  )
  attributes(fits) <- about
  fits
}

is_grouped <- function(fit) !missing(fit) && inherits(fit, "sandpile_groups")

check_groups <- function(fits) {
  fits <- current_format(fits)
  if (length(fits) == 0) fail("empty", "There are no groups.")
  if (NROW(attr(fits, "keys")) != length(fits)) {
    fail("damaged", c(
      "Estimates have been added to this grouped fit, or taken from it.",
      i = "Choose some of the groups with {.code fits[i]}."
    ))
  }
  fits
}

# Errors that no group's data can be to blame for.
general_errors <- paste0(
  "sandpile_error_",
  c("choice", "type", "weights", "package", "memory", "format", "total")
)

#' Call `f` on each of some groups, and keep what goes wrong for later
#' @param count A number: how many groups there are.
#' @param f A function of a group's place.
#' @returns A list of the `results`, the `errors` (each `NULL` where there is
#'   the other), and the `warnings`, each with the `place` that gave it.
#' @noRd
try_groups <- function(count, f) {
  results <- errors <- vector("list", count)
  warnings <- list()
  tick <- progress_ticker()
  defer_conditions()
  i <- 0
  keep_warning <- function(warning) {
    warning$place <- i
    warnings[[length(warnings) + 1]] <<- warning
    tryInvokeRestart("muffleWarning")
  }
  # The handlers are set up again only after a failure.
  while (i < count) {
    error <- tryCatch(
      withCallingHandlers(
        while (i < count) {
          i <- i + 1
          results[i] <- list(f(i))
          tick(i / count)
        },
        warning = keep_warning
      ),
      sandpile_error = identity
    )
    errors[i] <- list(error)
    if (inherits(error, general_errors)) break
  }
  list(results = results, errors = errors, warnings = warnings)
}

#' Raise each kind of trouble that `try_groups()` met, once
#' @param labels A character vector: the names of all the groups.
#' @param failure A string: what befell a group that gave an error.
#' @returns The notes to keep, as a named character vector.
#' @noRd
report_groups <- function(tried, labels, failure) {
  failed <- which(lengths(tried$errors) > 0)
  causes <- vapply(tried$errors[failed], cause_of, "")
  general <- vapply(tried$errors[failed], inherits, NA, general_errors)
  if (any(general) || length(failed) == length(labels)) {
    telling <- order(!general, causes != "argument", causes == "empty")[1]
    raise_again(tried$errors[[failed[telling]]])
  }
  notes <- character()
  if (length(failed) > 0) {
    reasons <- vapply(split(failed, match(causes, causes)), function(i) {
      in_groups(labels[i], first_line(tried$errors[[i[1]]]))
    }, "")
    heading <- paste(
      format_count(length(failed)), "of", count_of(length(labels), "group"),
      failure
    )
    bullets <- sprintf("{reasons[[%d]]}", seq_along(reasons))
    caution("groups", c("{heading}.", rlang::set_names(bullets, "x")))
    notes <- c(groups = paste0(heading, ". ", paste(reasons, collapse = " ")))
  }
  warned <- Filter(function(w) !w$place %in% failed, tried$warnings)
  causes <- vapply(warned, cause_of, "")
  for (cause in unique(causes)) {
    alike <- warned[causes == cause]
    places <- unique(gather(alike, "place"))
    note <- in_groups(labels[places], first_line(alike[[1]]))
    caution(cause, "{note}")
    notes <- c(notes, stats::setNames(note, cause))
  }
  notes
}

#' @param labels A character vector: the groups of which something is true.
#' @param message A string that says it of the first.
#' @noRd
in_groups <- function(labels, message) {
  quoted <- dQuote(shorten_each(utils::head(labels, 7)), FALSE)
  if (length(labels) == 1) {
    return(paste0("Group ", quoted, ": ", message))
  }
  paste0(
    count_of(length(labels), "group"), " (", list_some(quoted, 5), "). In ",
    quoted[1], ": ", message
  )
}

#' One data frame from a verb's answers for each group
#' @param fits A grouped fit.
#' @param f A function from an estimate to a list of columns.
#' @param size A number: about how many rows each group will give.
#' @noRd
stack_groups <- function(fits, f, size = 1) {
  fits <- check_groups(fits)
  check_group_rows(length(fits), size)
  stack_frames(attr(fits, "keys"), answer_groups(fits, function(i) {
    f(.subset2(fits, i))
  }))
}

#' @param f A function of a group's place.
#' @returns A list of its answers, with `NULL` where it failed.
#' @noRd
answer_groups <- function(fits, f) {
  tried <- try_groups(length(fits), f)
  report_groups(tried, names(fits), "gave no answer")
  tried$results
}

#' @param keys A data frame with a row for each of `frames`.
#' @param frames A list of lists of columns, any of which may be `NULL`.
#' @noRd
stack_frames <- function(keys, frames) {
  sizes <- vapply(frames, function(frame) length(frame[[1]]), 0L)
  beside_keys(
    frame_rows(keys, rep.int(seq_along(sizes), sizes)), join_frames(frames)
  )
}

#' A column that only some of the `frames` have is missing in the others
#' @noRd
join_frames <- function(frames) {
  frames <- frames[lengths(frames) > 0]
  names <- unique(unlist(lapply(frames, names)))
  lapply(stats::setNames(nm = names), function(name) {
    join_columns(lapply(frames, function(frame) {
      .subset2(frame, name) %||% rep(NA, length(.subset2(frame, 1)))
    }))
  })
}

#' The verb's columns keep their names; a key that has one of them gives way
#' @noRd
beside_keys <- function(keys, columns) {
  clash <- names(keys) %in% names(columns)
  names(keys)[clash] <- paste0(names(keys)[clash], "_group")
  as_frame(c(as.list(keys), as.list(columns)))
}

#' Vectors end to end, in their class
#' @noRd
join_columns <- function(pieces) {
  shared <- attributes(unname(pieces[[1]]))
  if (!is.object(pieces[[1]])) {
    return(unlist(pieces, use.names = FALSE))
  }
  `attributes<-`(unlist(lapply(pieces, unclass), use.names = FALSE), shared)
}

#' Call `f` on each of the `items` that is not `NULL`, and on its place
#' @noRd
each_left <- function(items, f) {
  for (i in which(lengths(items) > 0)) items[i] <- list(f(items[[i]], i))
  items
}

#' As `each_left()`, where `f` may warn or fail
#' @noRd
each_quiet <- function(items, f) {
  tried <- try_groups(length(items), function(i) {
    if (!is.null(items[[i]])) f(items[[i]], i)
  })
  replace(tried$results, gather(tried$warnings, "place"), list(NULL))
}
