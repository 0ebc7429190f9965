# Times sandpile beside its peers, and measures each side's error.
#
#   Rscript inst/bench/run.R [job ...]
#
# With no argument it runs every job in jobs.R. The names of the studies in this
# folder (such as "scaling") run those instead. The studies "cliffs", "engines",
# "python" and "sweep" may be followed by the names of the parts wanted.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
script <- gsub("~+~", " ", script, fixed = TRUE)
wanted <- commandArgs(trailingOnly = TRUE)

# Fresh memory pages can cost the peers several times their real work, so give
# them a heap that never shrinks. glibc reads these settings only at start-up.
# Such a heap would hide how much memory the engines need.
if (Sys.getenv("MALLOC_MMAP_MAX_") == "" && !"engines" %in% wanted) {
  Sys.setenv(MALLOC_MMAP_MAX_ = 0, MALLOC_TRIM_THRESHOLD_ = "17179869184")
  rscript <- file.path(R.home("bin"), "Rscript")
  quit(status = system2(rscript, shQuote(c(script, wanted))))
}

library(sandpile)
files <- c(
  "measure.R", "jobs.R", "jobs-joint.R", "scaling.R", "accuracy.R", "shape.R",
  "density.R", "large.R", "limits.R", "scan.R", "bands.R", "matrix.R",
  "classify.R", "cliffs.R", "sweep.R", "sweep-cases.R", "python.R"
)
bench_folder <- dirname(script)
for (file in files) source(file.path(bench_folder, file))
studies <- list(
  scaling = study_scaling, growth = study_growth, accuracy = study_accuracy,
  density = study_density, bounds = study_bounds,
  modes = study_modes, billion = study_billion, engines = study_engines,
  limits = study_limits, interrupts = study_interrupts, scan = study_scan,
  bands = study_bands, matrix = study_matrix, classify = study_classify,
  cliffs = study_cliffs, sweep = study_sweep, python = study_python
)
options(width = 120)

in_parts <- c("cliffs", "engines", "python", "sweep")
if (length(wanted) > 1 && wanted[1] %in% in_parts) {
  studies[[wanted[1]]](wanted[-1])
  quit()
}

unknown <- setdiff(wanted, c(names(jobs), names(studies)))
if (length(unknown) > 0) {
  stop(
    "No job called ", unknown[1], ". The jobs are ",
    toString(c(names(jobs), names(studies))), ".",
    call. = FALSE
  )
}
if (length(wanted) == 0) wanted <- names(jobs)
print_table(Map(
  run_job, jobs[intersect(wanted, names(jobs))], intersect(wanted, names(jobs))
))
for (study in studies[intersect(wanted, names(studies))]) study()
