# Data that do not fit in memory, or that lie in a database.

peak_megabytes <- function() {
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.double(gsub("[^0-9]", "", line)) / 1024
}

# Linux only. Run it alone, since the peak is that of the whole process.
study_billion <- function() {
  set.seed(1)
  total <- sketch_sample(numeric())
  sketching <- 0
  for (chunk in 1:250) {
    x <- stats::rnorm(4e6, c(0, 3), c(1, 0.5))
    taken <- system.time(total <- c(total, sketch_sample(x)))
    sketching <- sketching + taken[["elapsed"]]
  }
  fitting <- system.time(fit <- fit_kde(total))[[3]]
  truth <- (stats::dnorm(fit$x) + stats::dnorm(fit$x, 3, 0.5)) / 2
  print_table(list(data.frame(
    n = total$n, sketching_s = sketching, fitting_s = fitting,
    peak_mb = peak_megabytes(),
    sketch_mb = length(serialize(total, NULL)) / 2^20, bw = fit$bw,
    from_truth = max(abs(fit$y - truth))
  )))
}

# Linux only. It needs a server from tools/postgres.sh, and a quiet loopback.
study_postgres <- function() {
  port <- scan(text = Sys.getenv("SANDPILE_POSTGRES_PORTS"), quiet = TRUE)[1]
  if (is.na(port)) stop("Start a server with tools/postgres.sh.", call. = FALSE)
  con <- DBI::dbConnect(
    RPostgreSQL::PostgreSQL(),
    host = "127.0.0.1", port = port,
    user = "postgres", dbname = "postgres"
  )
  DBI::dbExecute(con, "CREATE UNLOGGED TABLE bench AS SELECT 3 * (i % 2) +
    sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random()) / (1 + i % 2) AS x
    FROM generate_series(1, 10000000) AS i; ANALYZE bench")
  on.exit({
    DBI::dbExecute(con, "DROP TABLE bench")
    DBI::dbDisconnect(con)
  })
  table <- suppressWarnings(dplyr::tbl(con, "bench"))
  moved <- function() {
    scan("/sys/class/net/lo/statistics/rx_bytes", quiet = TRUE)
  }
  calls <- list(
    collect = function() stats::density(dplyr::collect(table)$x),
    sketch = function() fit_kde(sketch_sample(table, "x")),
    sketch_4096 = function() fit_kde(sketch_sample(table, "x", cells = 4096))
  )
  print_table(Map(function(call, name) {
    before <- moved()
    seconds <- system.time(call())[[3]]
    data.frame(way = name, seconds, megabytes = (moved() - before) / 2^20)
  }, calls, names(calls)))
}
