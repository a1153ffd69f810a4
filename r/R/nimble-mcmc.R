# Stands in for NIMBLE's ways to run an MCMC.

nimbleMCMC <- function(code, constants = list(), data = list(), inits, dimensions = list(), model, monitors, thin = 1,
                       niter = 10000, nburnin = 0, nchains = 1, check = TRUE, setSeed = FALSE,
                       progressBar = getNimbleOption("MCMCprogressBar"), samples = TRUE, samplesAsCodaMCMC = FALSE,
                       summary = FALSE, WAIC = FALSE, userEnv = parent.frame(), ...) {
  warn_unused(...)
  if (missing(code) == missing(model)) {
    abort("Give either `code` or `model`.")
  }
  chains <- nimble_chains(if (!missing(inits)) inits, nchains, setSeed)
  if (missing(model)) {
    model <- nimbleModel(code, constants, data, chains$inits[[1]], dimensions, userEnv = userEnv)
  }
  conf <- if (missing(monitors)) configureMCMC(model) else configureMCMC(model, monitors = monitors)
  drawn <- draw_nimble(conf, nimble_sampler(model, chains), niter, nburnin, thin, 1, WAIC, !progressBar)
  nimble_result(drawn, samples, samplesAsCodaMCMC, summary)
}

buildMCMC <- function(conf, print, ...) {
  if (inherits(conf, "pointmass_nimble_conf")) {
    if (...length() > 0) ignore_samplers()
    warn_unused(..., except = "useConjugacy")
  } else {
    conf <- configureMCMC(conf, ...)
  }
  mcmc <- new.env(parent = emptyenv())
  mcmc$conf <- mget(c("model", "monitors", "monitors2", "thin", "thin2", "enableWAIC", "indicators"), conf)
  mcmc$run <- function(...) run_chain(mcmc, ...)
  mcmc$getWAIC <- mcmc$calculateWAIC <- function() waic_totals(waic_terms(mcmc))
  mcmc$getWAICdetails <- function(returnElements = FALSE) waic_details(waic_terms(mcmc), returnElements)
  structure(mcmc, class = "pointmass_nimble_mcmc")
}

# There is nothing to compile, so each object stands for itself.
compileNimble <- function(..., project, dirName = NULL, projectName = "", control = list(), resetFunctions = FALSE,
                          showCompilerOutput = FALSE) {
  units <- list(...)
  written <- vapply(as.list(substitute(list(...)))[-1], deparse1, "")
  names(units) <- if (is.null(names(units))) written else ifelse(nzchar(names(units)), names(units), written)
  if (length(units) == 1) units[[1]] else units
}

runMCMC <- function(mcmc, niter = 10000, nburnin = 0, thin, thin2, nchains = 1, inits, setSeed = FALSE,
                    progressBar = getNimbleOption("MCMCprogressBar"), samples = TRUE, samplesAsCodaMCMC = FALSE, summary = FALSE,
                    WAIC = FALSE, ...) {
  warn_unused(...)
  if (!inherits(mcmc, "pointmass_nimble_mcmc")) {
    abort("This is not a result of pointmass's buildMCMC().")
  }
  conf <- mcmc$conf
  mcmc$sampler <- nimble_sampler(conf$model, nimble_chains(if (!missing(inits)) inits, nchains, setSeed))
  drawn <- draw_nimble(
    conf, mcmc$sampler, niter, nburnin, if (missing(thin)) conf$thin else thin, if (missing(thin2)) conf$thin2 else thin2, WAIC,
    !progressBar
  )
  keep_last_chain(mcmc, drawn, append = FALSE)
  nimble_result(drawn, samples, samplesAsCodaMCMC, summary)
}

run_chain <- function(mcmc, niter, reset = TRUE, resetMV = FALSE, progressBar = TRUE, nburnin = 0, thin = mcmc$conf$thin,
                      thin2 = mcmc$conf$thin2, ...) {
  warn_unused(...)
  if (reset || is.null(mcmc$sampler)) {
    mcmc$sampler <- nimble_sampler(mcmc$conf$model, nimble_chains(NULL, 1, FALSE))
  }
  drawn <- draw_nimble(mcmc$conf, mcmc$sampler, niter, nburnin, thin, thin2, FALSE, !progressBar)
  keep_last_chain(mcmc, drawn, append = !reset && !resetMV)
  invisible(NULL)
}

keep_last_chain <- function(mcmc, drawn, append) {
  for (set in names(drawn$sets)) {
    field <- sub("samples", "mvSamples", set)
    chains <- drawn$sets[[set]]
    kept <- rbind(if (append) unclass(mcmc[[field]]), chains[[length(chains)]])
    mcmc[[field]] <- structure(kept, class = "pointmass_nimble_samples")
  }
  mcmc$has_waic <- drawn$is_complete
}

print.pointmass_nimble_mcmc <- function(x, ...) {
  cat("A PointMass MCMC that monitors ", toString(c(x$conf$monitors, x$conf$monitors2)), ".\n", sep = "")
  invisible(x)
}

# Each chain's starting values, and the seed of them all. As in NIMBLE, a chain's seed also decides its starting values.
nimble_chains <- function(inits, nchains, setSeed) {
  count <- as_count(nchains)
  seeds <- if (isTRUE(setSeed)) seq_len(count) else if (!isFALSE(setSeed)) setSeed
  if (!is.null(seeds) && (!is.numeric(seeds) || length(seeds) != count || anyNA(seeds))) {
    abort("`setSeed` must be TRUE, FALSE, or a number for each chain.")
  }
  if (is.function(inits)) {
    inits <- lapply(seq_len(count), function(chain) {
      if (!is.null(seeds)) set.seed(seeds[chain])
      inits()
    })
  }
  list(inits = inits_by_chain(inits, count), seed = if (!is.null(seeds)) mix_seeds(seeds))
}

# A chain's starting values go over the model's own.
nimble_sampler <- function(model, chains) {
  states <- lapply(chains$inits, function(inits) {
    state <- list2env(as.list(state_of(model)))
    set_inits(state, inits)
    state
  })
  sampler_for(states[[1]]$source, engine_data(states[[1]]), lapply(states, engine_inits), length(states), seed = chains$seed)
}

# Both sets of monitors come from one run, which keeps as many draws as the larger needs.
draw_nimble <- function(conf, sampler, niter, nburnin, thin, thin2, WAIC, quiet) {
  sets <- Filter(length, list(samples = conf$monitors, samples2 = conf$monitors2))
  thins <- c(samples = thin, samples2 = thin2)[names(sets)]
  counts <- vapply(thins, kept_count, 0, iterations = niter, burnin = nburnin)
  monitors <- unique(c(unlist(sets, use.names = FALSE), variable_of(conf$indicators)))
  is_complete <- WAIC || conf$enableWAIC
  drawn <- showing_line(sampler$problem$source, despite_inits(sampler, function() {
    draw(sampler, monitors, max(counts), min(thins), quiet, keep_undefined = TRUE, complete = is_complete)
  }))
  verdict <- drawn$origin$verdict
  verdict$advice <- if (!is.null(verdict$advice)) sub("n.iter", "niter", verdict$advice, fixed = TRUE)
  warn_if_doubtful(verdict)
  draws <- nimble_columns(drawn$draws, sampler$run$manifest$variables, conf$indicators)
  list(
    sets = Map(sets, counts, f = function(variables, count) nimble_matrices(draws, variables, count)),
    is_complete = is_complete, waic = if (WAIC) waic_totals(criteria_of(sampler$run))
  )
}

# NIMBLE runs on from starting values that are impossible, and scripts often have such. The engine needs none.
despite_inits <- function(sampler, attempt) {
  tryCatch(attempt(), pointmass_input_error = function(failure) {
    if (all(lengths(sampler$problem$inits) == 0) || !identical(failure$code, "starting_values")) {
      stop(failure)
    }
    sampler$problem$inits <- as_inits(NULL, sampler$problem$chains)
    drawn <- attempt()
    message("The chains found their own starting values, because the script's could not be used. ", conditionMessage(failure))
    drawn
  })
}
