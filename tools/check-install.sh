#!/usr/bin/env bash
# Installs as users do, into an empty library with only the hard dependencies,
# at their current versions: from the tarball, and from git. It then checks the
# tarball with no suggested package but testthat and knitr.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export MAKEFLAGS=${MAKEFLAGS:--j2}
cd "$scratch"
R CMD build "$root"

mkdir hard tarball git helpers
Rscript -e 'packages <- c("cli", "Rcpp", "RcppArmadillo", "rlang")' \
  -e 'install.packages(packages, "hard", quiet = TRUE)' \
  -e 'all <- installed.packages()' \
  -e 'helpers <- c("knitr", "remotes", "testthat")' \
  -e 'needed <- c(helpers, unlist(tools::package_dependencies(helpers, all, recursive = TRUE)))' \
  -e 'needed <- setdiff(needed, c(packages, dir(.Library)))' \
  -e 'stopifnot(file.symlink(find.package(needed), "helpers"))'

# Runs a command with only these libraries, and R's own.
with_only() {
  R_LIBS=$1 R_LIBS_USER=none R_LIBS_SITE=none R_ENVIRON=/dev/null "${@:2}"
}
job='library(sandpile); print(fit_kde(faithful$eruptions)); print(fit_mixture(faithful, 2)$k)'

with_only "$scratch/tarball:$scratch/hard" R CMD INSTALL sandpile_*.tar.gz
with_only "$scratch/tarball:$scratch/hard" Rscript -e "$job"

with_only "$scratch/git:$scratch/hard:$scratch/helpers" Rscript -e \
  "remotes::install_git('file://$root', upgrade = 'never')"
with_only "$scratch/git:$scratch/hard" Rscript -e "$job"

_R_CHECK_FORCE_SUGGESTS_=false with_only "$scratch/hard:$scratch/helpers" \
  R CMD check --no-manual sandpile_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' sandpile.Rcheck/00check.log
