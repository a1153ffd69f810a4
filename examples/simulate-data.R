#!/usr/bin/env Rscript
# Writes the data of the simulated examples. Run it from this folder; it needs jsonlite.
example <- function(name, file, make) {
  set.seed(1)
  data <- lapply(make(), round, 4)
  path <- file.path(name, file)
  switch(file,
    data.csv = write.csv(data.frame(data), path, row.names = FALSE, quote = FALSE),
    data.json = writeLines(jsonlite::toJSON(data, auto_unbox = TRUE, na = "null", pretty = TRUE), path),
    data.R = dump(names(data), path, envir = list2env(data), control = "showAttributes"))
}
iterate <- function(n, first, step) Reduce(function(x, t) step(x), seq_len(n - 1), first, accumulate = TRUE)
walk <- function(n, first, sd, drift = 0) first + cumsum(c(0, rnorm(n - 1, drift, sd)))
reverting <- function(n, mean, rho, sd) iterate(n, mean, function(x) rnorm(1, mean + rho * (x - mean), sd))

example("student-steps", "data.csv", function() list(t = 1:120, y = rnorm(120, cumsum(0.7 * rt(120, 3)), 1)))

example("beta-shares", "data.csv", function() {
  share <- plogis(reverting(100, -1, 0.85, 0.35))
  list(t = 1:100, y = rbeta(100, 50 * share, 50 * (1 - share)))
})

example("negbin-counts", "data.csv", function() {
  angle <- 2 * pi * (1:120) / 12
  mu <- exp(walk(120, 3, 0.15) + 0.6 * cos(angle) - 0.3 * sin(angle))
  list(t = 1:120, month = rep(1:12, 10), y = rnbinom(120, size = 8, mu = mu))
})

example("theta-logistic", "data.csv", function() {
  x <- iterate(60, 2, function(x) rnorm(1, x + 0.25 * (1 - (exp(x) / 200)^1.5), 0.12))
  list(year = 1961:2020, y = rpois(60, exp(x)))
})

example("long-gaps", "data.csv", function() {
  list(week = 1:150, y = replace(rnorm(150, walk(150, 50, 0.8), 1), c(31:55, 91:125), NA))
})

example("integrated-population", "data.csv", function() {
  total <- iterate(30, 50, function(n) rpois(1, 3 / 2 * 0.3 * n) + rbinom(1, n, 0.57))
  broods <- rpois(30, 12)
  ringed <- rpois(30, 15)
  list(year = 1991:2020, count = rpois(30, total), broods = broods, fledglings = rpois(30, 3 * broods),
       ringed = ringed, survived = rbinom(30, ringed, 0.57))
})

example("open-n-mixture", "data.json", function() {
  N <- t(replicate(6, iterate(12, rpois(1, 8), function(n) rbinom(1, n, 0.7) + rpois(1, 2))))
  list(nsites = 6, nyears = 12, nvisits = 3, y = array(rbinom(3 * length(N), N, 0.65), c(dim(N), 3)))
})

example("local-recruitment", "data.json", function() {
  N <- t(replicate(24, iterate(6, rpois(1, 4), function(n) rbinom(1, n, 0.5) + rpois(1, 0.35 * n + 0.5))))
  list(nsites = 24, nyears = 6, nvisits = 3, y = array(rbinom(3 * length(N), N, 0.65), c(dim(N), 3)))
})

example("autologistic", "data.json", function() {
  z <- simplify2array(iterate(10, rbinom(60, 1, 0.15), function(z) rbinom(60, 1, ifelse(z, 0.85, plogis(-3 + 5 * mean(z))))))
  list(sites = 60, years = 10, visits = 3, y = matrix(rbinom(length(z), 3, 0.4 * z), 60))
})

example("panel", "data.json", function() {
  x <- t(replicate(6, walk(30, rnorm(1, 3.5, 0.5), 0.15, drift = rnorm(1, 0, 0.06))))
  list(nsites = 6, T = 30, y = matrix(rpois(length(x), exp(x)), 6))
})

example("polls", "data.json", function() {
  week <- sort(sample(60, 90, replace = TRUE))
  asked <- sample(c(400, 600, 1000), 90, replace = TRUE)
  online <- rbinom(90, 1, 0.4)
  yes <- rbinom(90, asked, plogis(walk(60, -0.4, 0.06)[week] + 0.1 * online))
  list(nweeks = 60, week = week, online = online, asked = asked, yes = yes)
})

example("innovations", "data.csv", function() {
  list(year = 1981:2020, y = round(rlnorm(40, walk(40, 5, 0.1, drift = 0.02), 0.2)))
})

example("chain-binomial", "data.csv", function() {
  days <- iterate(31, c(S = 295, I = 5, cases = 0), function(day) {
    cases <- rbinom(1, day[["S"]], 1 - exp(-0.65 * day[["I"]] / 300))
    c(S = day[["S"]] - cases, I = day[["I"]] + cases - rbinom(1, day[["I"]], 0.3), cases = cases)
  })
  list(day = 1:30, reported = rbinom(30, sapply(days[-1], `[[`, "cases"), 0.6))
})

example("second-order", "data.csv", function() {
  x <- as.numeric(arima.sim(list(ar = c(1.3, -0.6)), 100))
  list(t = 1:100, y = rnorm(100, 0.7 * x + 0.3 * c(x[1], x[-100]), 1))
})

example("local-trend", "data.csv", function() {
  list(quarter = 1:80, y = rnorm(80, walk(80, 100, 0.5) + cumsum(c(0, walk(79, 0.5, 0.2))), 1))
})

example("regimes", "data.json", function() {
  P <- rbind(c(0.8, 0.15, 0.05), c(0.08, 0.84, 0.08), c(0.05, 0.15, 0.8))
  z <- iterate(150, 2, function(z) sample(3, 1, prob = P[z, ]))
  list(alpha = 1 + 4 * diag(3), y = rnorm(150, c(-1, 2, 5)[z], 1.2))
})

example("age-composition", "data.json", function() {
  aged <- rpois(40, 25)
  list(T = 40, count = rpois(40, exp(walk(40, 4.5, 0.12, drift = log(0.81 / 0.8)))), aged = aged,
       ages = t(sapply(aged, function(n) rmultinom(1, n, c(0.2, 0.15, 0.65)))))
})

example("bivariate", "data.R", function() {
  x <- 10 + apply(matrix(rnorm(120), 60) %*% chol(rbind(c(1, 0.6), c(0.6, 0.8))), 2, cumsum)
  y <- replace(x + rnorm(120, 0, 0.7), sample(120, 20), NA)
  list(T = 60, R = 2 * diag(2), start = c(10, 10), start_precision = diag(2) / 25, y = y)
})

example("missing-values", "data.csv", function() {
  rain <- rnorm(80)
  y <- rpois(80, exp(reverting(80, 3, 0.7, 0.3) + 0.25 * rain))
  list(year = 1941:2020, rain = replace(rain, c(12, 30, 31, 58), NA), y = replace(y, c(1:5, 22, 40:44, 63, 76:80), NA))
})

example("censored", "data.csv", function() {
  x <- walk(80, 0, 0.35)
  y <- rnorm(80, x, 0.5)
  limit <- rep(round(quantile(y, 0.25, names = FALSE), 1), 80)
  list(day = 1:80, y = ifelse(y > limit, y, NA), limit = limit, detected = y > limit,
       sensor = x + 0.8 * (rexp(80) - rexp(80)), zeros = rep(0, 80))
})

example("factors", "data.R", function() {
  f <- cbind(reverting(60, 0, 0.8, 1), reverting(60, 0, 0.4, 1))
  loading <- cbind(c(0.9, 0.5, runif(6, -1, 1)), c(0, 0.9, runif(6, -1, 1)))
  y <- f %*% t(loading) + rep(rnorm(8), each = 60) + rnorm(480, 0, 0.6)
  list(T = 60, N = 8, K = 2, y = replace(y, sample(480, 30), NA))
})

example("disease-map", "data.R", function() {
  W <- 1 * (unname(as.matrix(dist(expand.grid(1:5, 1:4)))) == 1)
  D <- diag(rowSums(W))
  change <- function() 0.35 * backsolve(chol(D - 0.85 * W), rnorm(20))
  u <- do.call(rbind, iterate(12, change() / sqrt(1 - 0.7^2), function(u) 0.7 * u + change()))
  expected <- round(runif(20, 8, 40), 1)
  poverty <- rnorm(20)
  list(T = 12, N = 20, W = W, D = D, expected = expected, poverty = poverty,
       cases = matrix(rpois(240, rep(expected * exp(0.2 * poverty), each = 12) * exp(u)), 12))
})
