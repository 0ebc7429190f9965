# Compiler flags that mark other projects' headers, so that only ours warn.

linked <- find.package(c("Rcpp", "RcppArmadillo"))
cat(paste("-isystem", c(R.home("include"), file.path(linked, "include"))))
