# Small models, and fits that several tests share.

skip_without_engine <- function() {
  testthat::skip_if(inherits(try(find_engine(), silent = TRUE), "try-error"), "There is no engine.")
}

# Has a scalar with a dot, a series, a matrix with a hole, an array of one element, a constant, and a missing observation.
level_model <- "model {
  sd.level ~ dunif(0, 500)
  sd_obs ~ dunif(0, 500)
  x[1] ~ dnorm(1000, 1.0E-6)
  for (t in 2:n) { x[t] ~ dnorm(x[t - 1], pow(sd.level, -2)) }
  for (t in 1:n) { y[t] ~ dnorm(x[t], pow(sd_obs, -2)) }
  M[1, 1] <- x[1] - 1100
  M[2, 1] <- -x[2]
  M[2, 3] <- x[3]
  one[1] <- x[4]
  fixed <- 7
}"
level_data <- list(y = replace(as.numeric(datasets::Nile)[1:40], 7, NA), n = 40)
level_monitors <- c("x", "sd_obs", "sd.level", "M", "one", "fixed")

# The posterior of p is Beta(13, 19).
coin_model <- "model {
  p ~ dbeta(1, 1)
  for (i in 1:3) { y[i] ~ dbin(p, 10) }
  odds <- p / (1 - p)
}"
coin_data <- list(y = c(3, 5, 4))

once <- function(make) {
  value <- NULL
  function() {
    skip_without_engine()
    if (is.null(value)) value <<- withr::with_seed(1, make())
    value
  }
}

# A verdict of "rough" can fall on any finite run by chance. Tests that are not about the verdict hold draws to other standards.
without_verdict <- function(code) {
  withCallingHandlers(code, pointmass_verdict_warning = function(condition) invokeRestart("muffleWarning"))
}

level_fit <- once(function() {
  without_verdict(jags(
    level_data, NULL, level_monitors, textConnection(level_model),
    n.chains = 3, n.adapt = 100, n.iter = 20505, n.burnin = 500, n.thin = 10, verbose = FALSE
  ))
})

plain_fit <- once(function() {
  without_verdict(pointmass(level_model, level_data, chains = 2, draws = 500, quiet = TRUE))
})

fit_coin <- function(..., data = coin_data, inits = NULL, monitors = "p", n.iter = 500, entry = jags) {
  skip_without_engine()
  without_verdict(entry(data, inits, monitors, coin_model, n.chains = 2, n.iter = n.iter, verbose = FALSE, ...))
}

coin_jags <- function() {
  skip_without_engine()
  jags.model(textConnection(coin_model), coin_data, n.chains = 2, n.adapt = 0, quiet = TRUE)
}

standard_errors <- function(samples) {
  apply(as.matrix(samples), 2, stats::sd) / sqrt(coda::effectiveSize(samples))
}

fit_briefly <- function(model, data, ..., draws = 200) {
  skip_without_engine()
  without_verdict(pointmass(model, data, chains = 2, draws = draws, seed = 1, quiet = TRUE, ...))
}
