# Hands any fit to coda, posterior, bayesplot and loo.

as.array.pointmass <- function(x, ...) {
  warn_unused(...)
  x[["draws"]] %||% x[["BUGSoutput"]]$sims.array %||% from_mcmc_list(x$samples)
}

as.matrix.pointmass <- function(x, ...) {
  warn_unused(...)
  stack_chains(as.array(x))
}

as.mcmc.list.pointmass <- function(x, ...) {
  warn_unused(...)
  output <- x[["BUGSoutput"]]
  x[["samples"]] %||% as_mcmc_list(as.array(x), (output$n.burnin %||% 0) + 1, output$n.thin %||% 1)
}

as_draws.pointmass <- function(x, ...) {
  warn_unused(...)
  posterior::as_draws_array(as.array(x))
}

loo.pointmass <- function(x, variables = NULL, by_row = FALSE, ...) {
  warn_unused(..., except = c("save_psis", "cores", "is_method"))
  values <- log_likelihood(x, variables, by_row)
  # The effective sizes do not depend on each observation's scale, and without it the exponentials cannot all underflow.
  likelihoods <- exp(sweep(values, 3, apply(values, 3, max)))
  efficiency <- loo::relative_eff(likelihoods)
  loo::loo(values, r_eff = ifelse(is.na(efficiency), 1, efficiency), ...)
}

waic.pointmass <- function(x, variables = NULL, by_row = FALSE, ...) {
  warn_unused(...)
  loo::waic(log_likelihood(x, variables, by_row))
}
