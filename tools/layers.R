# Checks that calls in R/ run one way. Base R and codetools only.

# A file may use its own layer and those before it.
layers <- strsplit(read.dcf("DESCRIPTION", "Config/layers"), ", ")[[1]]
# A constructor and its methods may need each other; more is a tangle.
largest_cycle <- 3
# Tests of the package as a whole, which no one file in R/ answers for.
whole_package <- "^(invariance|lectures|pictures|properties(-[a-z]+)?)[.]R$"

#' The names that a file defines, and those that it uses
#' @param path A string.
read_names <- function(path) {
  code <- Filter(is.call, as.list(parse(path, keep.source = FALSE)))
  used <- lapply(code, function(assignment) {
    body <- eval(call("function", NULL, assignment[[3]]), baseenv())
    suppressWarnings(codetools::findGlobals(body))
  })
  list(
    defined = vapply(code, function(one) as.character(one[[2]]), ""),
    used = unique(unlist(used))
  )
}

#' A data frame with a row for each `name` that a file takes `from` another
#' @param files A named list of results of `read_names()`.
calls_between <- function(files) {
  defined <- utils::stack(lapply(files, `[[`, "defined"))
  used <- utils::stack(lapply(files, function(file) c(file$used, "")))
  calls <- data.frame(
    file = as.character(used$ind), name = used$values,
    from = as.character(defined$ind)[match(used$values, defined$values)]
  )
  calls[!is.na(calls$from) & calls$file != calls$from, ]
}

#' The sets of files that all reach one another
#' @param calls A result of `calls_between()`.
#' @param files A character vector.
find_cycles <- function(calls, files) {
  reach <- diag(length(files)) > 0
  reach[cbind(match(calls$file, files), match(calls$from, files))] <- TRUE
  for (doubling in seq_len(log2(length(files)) + 1)) {
    reach <- reach %*% reach > 0
  }
  unique(apply(reach & t(reach), 1, function(i) files[i], simplify = FALSE))
}

layer_of <- function(file) match(sub("-.*", "", file), layers)

# A file's tests may be split: test-a-b.R and test-a-b-c.R both mirror R/a-b.R.
mirrors_a_file <- function(test) {
  any(test == files | startsWith(test, sub("[.]R$", "-", files)))
}

paths <- setdiff(list.files("R", full.names = TRUE), "R/RcppExports.R")
files <- basename(paths)
tests <- sub("^test-", "", list.files("tests/testthat", "^test-"))
contents <- stats::setNames(lapply(paths, read_names), files)
defined <- unlist(lapply(contents, `[[`, "defined"))
calls <- calls_between(contents)
wrong <- calls[which(layer_of(calls$file) < layer_of(calls$from)), ]
cycles <- find_cycles(calls, files)
problems <- c(
  sprintf("R/%s is not named for a layer.", files[is.na(layer_of(files))]),
  sprintf(
    "test-%s is not named for a file in R/.",
    tests[!vapply(tests, mirrors_a_file, NA) & !grepl(whole_package, tests)]
  ),
  sprintf("%s is defined twice.", defined[duplicated(defined)]),
  sprintf("%s uses %s, from %s.", wrong$file, wrong$name, wrong$from),
  sprintf(
    "These call each other in a cycle: %s.",
    vapply(cycles[lengths(cycles) > largest_cycle], toString, "")
  )
)
writeLines(c(problems, sprintf(
  "%d files in %d layers; the largest cycle has %d.",
  length(files), length(layers), max(lengths(cycles))
)))
quit(status = as.integer(length(problems) > 0))
