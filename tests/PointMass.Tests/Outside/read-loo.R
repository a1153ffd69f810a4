# Reads a run of examples/vans as docs/forecasting.md says to, and holds it against R's own densities.
#   read-loo.R RUN DATA.csv
suppressMessages({ library(loo); library(posterior) })
run <- commandArgs(TRUE)[1]
data <- read.csv(commandArgs(TRUE)[2])

table <- read.csv(file.path(run, "loglik.csv"), check.names = FALSE)
log_lik <- as.matrix(table[-(1:2)])
ours <- loo(log_lik, r_eff = relative_eff(exp(log_lik), chain_id = table$.chain))

draws <- do.call(rbind, lapply(Sys.glob(file.path(run, "chain-*.csv")), read.csv, comment.char = "#"))
rate <- sapply(seq_along(data$y), function(t) exp(draws[[paste0("x.", t)]] + draws$law_effect * data$law[t]))
expected <- t(dpois(data$y, t(rate), log = TRUE))
theirs <- loo(expected, r_eff = relative_eff(exp(expected), chain_id = table$.chain))
replicates <- as_draws_df(read.csv(file.path(run, "predictive.csv"), check.names = FALSE))
residuals <- (as_draws_matrix(replicates) - rate) / sqrt(rate)

stopifnot(
  identical(colnames(log_lik), sprintf("y[%d]", seq_along(data$y))),
  max(abs(log_lik - expected)) < 1e-6,
  max(abs(ours$pointwise[, "elpd_loo"] - theirs$pointwise[, "elpd_loo"])) < 1e-6,
  nchains(replicates) == 4,
  abs(mean(residuals)) < 5 / sqrt(length(residuals)))
message("agreed on ", nrow(ours$pointwise), " observations")
