# Words for what the core says about bins.

bin_rule_labels <- list(
  auto = "the automatic rule",
  scott = "Scott's rule",
  fd = "the Freedman-Diaconis rule",
  sqrt = "the square-root rule",
  sturges = "Sturges's rule",
  rice = "the Rice rule",
  doane = "Doane's rule",
  plugin = "Wand's plug-in rule",
  cv = "cross-validation",
  log = "equal widths on a log scale",
  quantile = "equal counts",
  blocks = "Bayesian blocks"
)

describe_rule <- function(rule) {
  describe_choice(rule, bin_rule_labels[[rule]] %||% "the calendar")
}

#' @param cause A string: the name of one of the core's notes.
#' @param figures A double vector: the numbers that go with it.
#' @noRd
bin_note <- function(cause, figures, unit) {
  switch(cause,
    zero_iqr = zero_iqr_note,
    bins = paste0(
      "The rule asks for ", count_of(figures[1], "bin"), ", so ",
      format_count(figures[2]), " were used. With far values, \"auto\" or ",
      "\"log\" will show more."
    ),
    range_end = paste0(
      "The risk is least at ", count_of(figures[1], "bin"),
      ", the most that were tried",
      if (figures[1] < figures[2]) ": more would only isolate the ties", "."
    ),
    ties = paste0(
      "Tied values cannot be split, so there are ", count_of(figures[1], "bin"),
      " rather than ", format_count(figures[2]), ", and their counts differ."
    ),
    comb = paste0(
      "The values bunch at steps of about ",
      format_width(figures, unit, 3), ", so each bin spans whole steps."
    ),
    open_below = ,
    open_above = paste0(
      "The ", if (cause == "open_below") "first" else "last",
      " bin is open; to give it a height, it is ended at ",
      format_position(figures, unit), "."
    ),
    tails = paste(
      "Far values share one wide bin at the end,",
      "so that the rest keep their detail."
    ),
    sketch = paste0(
      "The sketch's cells made the bins ", format_number(figures[1]),
      " wide, not ", format_number(figures[2]), "."
    )
  )
}

#' Warn of fallbacks, but not of what "auto" or an open bin is meant to do
#' @param found A list of double vectors, named by cause.
#' @returns A named character vector of all the notes.
#' @noRd
caution_bins <- function(found, unit) {
  notes <- c(
    character(), unlist(Map(bin_note, names(found), found, list(unit)))
  )
  expected <- c("comb", "tails", "open_below", "open_above")
  lapply(setdiff(names(notes), expected), function(cause) {
    caution(cause, c("{notes[[cause]]}", i = if (cause == "sketch") more_cells))
  })
  notes
}

#' @param refusal A list of one double vector, named by its cause.
#' @noRd
fail_bins <- function(refusal, sample) {
  figure <- refusal[[1]]
  switch(names(refusal),
    too_many = check_bin_count(figure),
    too_narrow = fail("argument", "{.arg width} is too small to tell edges apart
                                   at values as large as
                                   {format_number(figure)}."),
    split_bin = fail(
      "argument", "One bin cannot have {.arg origin} inside the data."
    ),
    not_positive = fail("argument", c(
      "Logarithmic bins need positive values, but the lowest is {figure}.",
      i = "Give a positive {.arg range}, or use another rule."
    )),
    needs_rows = check_sketch_gives(
      sample, "that rule's bins", 'Use "plugin".',
      rows = TRUE
    )
  )
}
