# Writes data/spine.rda. Run it from the package's folder.

source("data-raw/shipped.R")
shipped <- shipped_data("ProSGPV", "spine")
spine <- stats::setNames(shipped[1:6], c(
  "pelvic_incidence", "pelvic_tilt", "lordosis_angle", "sacral_slope",
  "pelvic_radius", "spondylolisthesis"
))
spine$status <- factor(shipped$outcome, 0:1, c("normal", "abnormal"))
stopifnot(table(spine$status) == c(100, 210))
save(spine, file = "data/spine.rda", compress = "bzip2", version = 3)
