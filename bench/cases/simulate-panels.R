# Writes the data of three panels. Run it in this folder. Their references are from ../tools/run-jags.R.
set.seed(1)

walks <- function(rows, times, first, step) {
  x <- matrix(first, rows, times)
  for (t in 2:times) x[, t] <- step(x[, t - 1])
  x
}
save_case <- function(name, ...) {
  jsonlite::write_json(list(...), file.path(name, "data.json"), auto_unbox = TRUE, digits = 3)
}

x <- walks(40, 12, rnorm(40, 0, 0.5), function(before) rnorm(40, 0.6 * before, 0.4))
positive <- rbinom(length(x), 30, plogis(rnorm(40, -0.5, 0.8) + x))
save_case("binomial-panel", districts = 40, surveys = 12, tested = 30, positive = matrix(positive, 40))

drift <- rnorm(8, 0, 0.02)
x <- walks(8, 70, rnorm(8, 3, 0.5), function(before) rnorm(8, before + drift, 0.12))
save_case("negbin-panel", sites = 8, years = 70, count = matrix(rnbinom(length(x), size = 12, mu = exp(x)), 8))

own <- rnorm(16, 1, 0.6)
temperature <- rnorm(25)
x <- walks(16, 25, rnorm(16, own, 0.5), function(before) rnorm(16, own + 0.75 * (before - own), 0.3))
catch <- rgamma(length(x), 8, 8 * exp(-x - rep(0.2 * temperature, each = 16)))
save_case("gamma-panel", bays = 16, years = 25, temperature = temperature, catch = matrix(catch, 16))
