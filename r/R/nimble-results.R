# Draws, summaries and WAIC in NIMBLE's shapes.

# Every element of each variable has a column, named as in m[1, 2]. A coefficient is 0 where its indicator is.
nimble_columns <- function(draws, variables, indicators) {
  columns <- column_names(draws)
  names(variables) <- vapply(variables, function(variable) variable$name, "")
  names <- spaced(unlist(use.names = FALSE, lapply(variables[unique(variable_of(columns))], function(variable) {
    subscripts <- do.call(paste, c(expand.grid(lapply(variable$dimensions, seq_len)), sep = ","))
    if (length(subscripts) == 0) variable$name else paste0(variable$name, "[", subscripts, "]")
  })))
  # The draws name an array of one element without subscripts.
  at <- match(names, spaced(columns))
  at[is.na(at)] <- match(variable_of(names[is.na(at)]), columns)
  draws <- draws[, , at, drop = FALSE]
  draws[is.nan(draws)] <- NA
  dimnames(draws)[[3]] <- names
  for (target in intersect(names(indicators), names)) {
    draws[, , target] <- ifelse(draws[, , indicators[[target]]] == 0, 0, draws[, , target])
  }
  sort_variables(draws)
}

# A matrix for each chain, of `count` evenly spaced draws.
nimble_matrices <- function(draws, variables, count) {
  columns <- column_names(draws)[variable_of(column_names(draws)) %in% variables]
  rows <- floor(seq_len(count) * as.double(nrow(draws)) / count)
  chains <- lapply(seq_len(ncol(draws)), function(chain) {
    matrix(draws[rows, chain, columns], count, dimnames = list(NULL, columns))
  })
  stats::setNames(chains, paste0("chain", seq_along(chains)))
}

# One chain, or one part of the result, comes without a list around it.
nimble_result <- function(drawn, samples, as_coda, summary) {
  unwrapped <- function(parts) if (length(parts) == 1) parts[[1]] else parts
  shaped <- function(chains) {
    if (as_coda) chains <- mcmc.list(lapply(chains, mcmc))
    unwrapped(chains)
  }
  summaries <- function(chains) {
    if (length(chains) > 1) chains$all.chains <- do.call(rbind, chains)
    lapply(chains, samplesSummary)
  }
  result <- c(
    if (samples) lapply(drawn$sets, shaped),
    if (summary) list(summary = unwrapped(do.call(Map, c(list(f = rbind), lapply(unname(drawn$sets), summaries))))),
    if (!is.null(drawn$waic)) list(WAIC = drawn$waic)
  )
  if (length(result) == 0) {
    abort("Ask for at least one of samples, summary and WAIC.")
  }
  unwrapped(result)
}

samplesSummary <- function(samples, round) {
  table <- t(apply(as.matrix(samples), 2, function(draws) {
    if (anyNA(draws)) {
      return(rep(NA_real_, 5))
    }
    c(mean(draws), stats::median(draws), stats::sd(draws), stats::quantile(draws, c(0.025, 0.975)))
  }))
  colnames(table) <- c("Mean", "Median", "St.Dev.", "95%CI_low", "95%CI_upp")
  if (missing(round)) table else base::round(table, round)
}

as.matrix.pointmass_nimble_samples <- function(x, ...) {
  unclass(x)
}

as.list.pointmass_nimble_samples <- function(x, ...) {
  lapply(columns_by_variable(colnames(x)), function(at) shape_draws(unclass(x), at, layout_of(colnames(x)[at])))
}

calculateWAIC <- function(mcmc, model, nburnin = 0, thin = 1) {
  if (!inherits(mcmc, "pointmass_nimble_mcmc")) {
    abort("WAIC cannot be worked out from a matrix of draws. Give the result of buildMCMC(), or run with WAIC = TRUE.")
  }
  if (nburnin != 0 || thin != 1) {
    caution("`nburnin` and `thin` are ignored: WAIC rests on all draws after warm-up.")
  }
  mcmc$getWAIC()
}

# If the run did not keep every unknown, the model is fitted again.
waic_terms <- function(mcmc) {
  sampler <- mcmc$sampler %||% abort("Run the MCMC before you ask for its WAIC.")
  origin <- c(new_origin(sampler$problem, sampler$run, seq_len(sampler$run$draws)), thin = 1)
  criteria_of(if (mcmc$has_waic) sampler$run else complete_run(origin))
}

waic_totals <- function(terms) {
  unstable <- sum(terms$p_waic > 0.4, na.rm = TRUE)
  if (unstable > 0) {
    message("pWAIC is above 0.4 for ", counted(unstable, "observation"), ", so WAIC may be unreliable.")
  }
  list(WAIC = 2 * sum(terms$p_waic - terms$lppd), lppd = sum(terms$lppd), pWAIC = sum(terms$p_waic))
}

waic_details <- function(terms, with_elements) {
  c(
    list(marginal = FALSE, niterMarginal = 0, thin = FALSE, online = TRUE, nburnin_extra = 0),
    if (with_elements) {
      list(WAIC_elements = 2 * (terms$p_waic - terms$lppd), lppd_elements = terms$lppd, pWAIC_elements = terms$p_waic)
    }
  )
}
