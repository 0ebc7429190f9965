#' Signal a classed error or warning against the user's call
#'
#' `message` is a cli template. Users' text goes in as `{values}`, never by
#' pasting, where its braces would run as code.
#' @param cause A string: the end of the subclass's name.
#' @param message A character vector of bullets.
#' @param env The environment in which to look up the values.
#' @param parent A condition that led to this one, or `NULL`.
#' @noRd
fail <- function(cause, message, env = parent.frame(), parent = NULL) {
  if (isTRUE(the$deferring)) {
    stop(deferred("error", cause, message, env, parent))
  }
  cli::cli_abort(
    message,
    class = c(paste0("sandpile_error_", cause), "sandpile_error"),
    call = user_call(), .envir = env, parent = parent
  )
}

caution <- function(cause, message, env = parent.frame()) {
  if (isTRUE(the$deferring)) {
    return(warning(deferred("warning", cause, message, env)))
  }
  cli::cli_warn(
    message,
    class = c(paste0("sandpile_warning_", cause), "sandpile_warning"),
    call = user_call(), .envir = env
  )
}

#' Until the caller returns, word conditions only when they are read
#'
#' Wording one takes as long as a hundred small fits, and a loop over groups may
#' meet thousands, of which it shows a few. Their messages stay templates,
#' for `first_line()` or `raise_again()`.
#' @noRd
defer_conditions <- function(frame = parent.frame()) {
  rlang::local_bindings(deferring = TRUE, .env = the, .frame = frame)
}

#' @param kind A string: `"error"` or `"warning"`.
#' @noRd
deferred <- function(kind, cause, message, env, parent = NULL) {
  family <- paste0("sandpile_", kind)
  structure(
    list(message = message[[1]], bullets = message, env = env, parent = parent),
    class = c(paste0(family, "_", cause), family, kind, "condition")
  )
}

first_line <- function(condition) {
  if (is.null(condition[["bullets"]])) {
    return(sub("\n.*", "", conditionMessage(condition)))
  }
  template <- gsub("\\s+", " ", condition$message)
  cli::ansi_strip(cli::format_inline(template, .envir = condition$env))
}

#' The `cause` that a condition was raised with; `"other"` if not by us
#' @noRd
cause_of <- function(condition) {
  prefix <- "^sandpile_(error|warning)_"
  class <- class(condition)[1]
  if (grepl(prefix, class)) sub(prefix, "", class) else "other"
}

#' @param error A condition from `deferred()`.
#' @noRd
raise_again <- function(error) {
  fail(cause_of(error), error$bullets, error$env, error$parent)
}

#' The outermost call into this package among the current function's callers
#' @noRd
user_call <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  outermost <- frame
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), environment(user_call))) {
      outermost <- frame
    }
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  call <- sys.call(outermost)
  generic <- get0(".Generic", sys.frame(outermost), inherits = FALSE)
  if (is.character(generic)) call[[1]] <- as.name(generic)
  call
}

#' What arrived, in a few words
#' @param x Anything.
#' @noRd
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.function(x)) {
    "a function"
  } else if (is.object(x) || !is.atomic(x)) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (length(x) %in% 1:3) {
    shorten(deparse1(as.vector(x)))
  } else {
    paste("a", mode(x), "vector of length", format_count(length(x)))
  }
}

#' Warn of each note, with its name as the cause
#' @param notes A named character vector, or `NULL`.
#' @noRd
caution_notes <- function(notes) {
  lapply(seq_along(notes), function(i) caution(names(notes)[i], "{notes[[i]]}"))
  invisible()
}
