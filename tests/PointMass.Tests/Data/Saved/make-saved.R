# Writes the files beside this script, which RSavedDataTests reads. Run it from this folder.
counts <- data.frame(
  site = factor(c("south", "north", "south", "north"), levels = c("north", "south")),
  year = c(2001L, 2001L, 2002L, 2003L),
  y = c(1.5, NA, 1120.25, 3),
  seen = c(TRUE, FALSE, NA, TRUE),
  depth = factor(c(10, 30, 20, 10))
)
for (packing in c("gzip", "bzip2", "xz")) {
  saveRDS(counts, paste0("frame-", packing, ".rds"), compress = packing)
}
saveRDS(counts, "frame-version-2.rds", compress = FALSE, version = 2)
saveRDS(counts, "frame-ascii.rds", ascii = TRUE)
saveRDS(data.frame(day = as.Date("2020-02-27") + 0:2, y = 4:6), "dates.rds")
saveRDS(ts(c(5, 6, 7), start = c(1999, 10), frequency = 12), "series.rds")

grid <- matrix(1:6, 2, dimnames = list(site = c("a", "b"), year = 1990:1992))
jags_data <- list(
  grid = grid, n = 3L, t = 1:3, sorted = sort(c(3, 1, 2)), cube = array(as.numeric(1:8), c(2, 2, 2)),
  wide = data.frame(p = 1:2, q = 3:4), name = "text", more = list(k = 7, n = 99)
)
saveRDS(jags_data, "list.rds")

# A workspace holds code too, which must be passed over and never run.
double_all <- compiler::cmpfun(function(x, by = 2) {
  for (i in seq_along(x)) x[i] <- by * x[i]
  vapply(x, function(value) if (value > 0) value else stop("ran"), 1)
})
store <- new.env()
store$self <- store
delayedAssign("late", stop("ran"), assign.env = store)
others <- list(y ~ x, quote(f(a, b = 1)), 1i, as.raw(1:3), sum, NULL, stats::sd, expression(a), methods::getClass("numeric"))
last <- 42
save(double_all, store, others, jags_data, last, file = "workspace.RData", compress = "xz")
