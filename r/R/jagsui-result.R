# Builds and prints results in jagsUI's shape.

jagsui_result <- function(job, round) {
  draws <- round$draws
  columns <- column_names(draws)
  table <- summarise_columns(draws)
  variables <- columns_by_variable(columns)
  layouts <- lapply(variables, function(at) if (length(at) > 1) layout_of(columns[at]))
  statistic <- function(name, type = identity) {
    Map(variables, layouts, names(variables), f = function(at, layout, variable) {
      values <- type(unname(table[at, name]))
      if (name != "mean" && variable %in% job$codaOnly) NA else if (is.null(layout)) values else shape_values(values, layout)
    })
  }
  stacked <- stack_chains(draws)
  sims <- Map(variables, layouts, f = function(at, layout) {
    if (is.null(layout)) unname(stacked[, at]) else shape_draws(stacked, at, layout)
  })
  basic <- basic_result(job, round)
  fields <- c(
    list(
      sims.list = sims, mean = statistic("mean"), sd = statistic("sd"), q2.5 = statistic("2.5%"), q25 = statistic("25%"),
      q50 = statistic("50%"), q75 = statistic("75%"), q97.5 = statistic("97.5%"), overlap0 = statistic("overlap0", as.logical),
      f = statistic("f"), Rhat = statistic("Rhat"), n.eff = statistic("n.eff")
    ),
    if (job$DIC) information_criterion(draws),
    list(
      summary = table[!variable_of(columns) %in% job$codaOnly, , drop = FALSE], samples = basic$samples, modfile = job$modfile
    ),
    if (job$store.data) job$sampler$problem[c("inits", "data")],
    list(
      model = basic$model, parameters = with_deviance(job$parameters, job$DIC), mcmc.info = mcmc_info(job, round),
      run.date = job$started, parallel = job$parallel, bugs.format = job$bugs.format, calc.DIC = job$DIC
    )
  )
  structure(fields, class = c("pointmass", "jagsUI"), origin = attr(basic, "origin"))
}

basic_result <- function(job, round) {
  warn_if_doubtful(round$origin$verdict)
  structure(
    list(samples = as_mcmc_list(round$draws, round$start, floor(job$n.thin)), model = new_model(job$sampler)),
    class = c("pointmass_basic", "jagsUIbasic"), origin = c(round$origin, list(job = job))
  )
}

# These are the script's own numbers, from which scripts work out how many draws there are.
mcmc_info <- function(job, round) {
  draws <- round$draws
  last <- stack_chains(sort_variables(draws[nrow(draws), , , drop = FALSE]))
  c(
    list(
      n.chains = ncol(draws), n.adapt = job$n.adapt, sufficient.adapt = TRUE, n.iter = round$n.iter, n.burnin = round$n.burnin,
      n.thin = job$n.thin, n.samples = nrow(draws) * ncol(draws),
      end.values = lapply(seq_len(ncol(draws)), function(chain) stats::setNames(last[chain, ], colnames(last))),
      elapsed.mins = round(as.numeric(difftime(Sys.time(), job$started, units = "mins")), 3)
    ),
    if (job$parallel) list(n.cores = job$sampler$threads %||% ncol(draws))
  )
}

print.pointmass <- function(x, digits = 3, ...) {
  info <- x$mcmc.info
  print_heading(x, info$n.chains, info$n.samples / info$n.chains)
  shown <- if (x$bugs.format) summary_columns[1:9] else c("mean", "sd", "2.5%", "50%", "97.5%", "overlap0", "f", "Rhat", "n.eff")
  table <- as.data.frame(round(x$summary[, shown, drop = FALSE], digits))
  if (!x$bugs.format) {
    table$overlap0 <- table$overlap0 == 1
  }
  print(format(table, scientific = FALSE, digits = 15))
  if (!x$bugs.format) {
    cat("\noverlap0: whether the 95% interval holds 0. f: the share of draws with the sign of the mean.")
  }
  print_footing(x, x[["pD"]], x[["DIC"]])
}

print.pointmass_basic <- function(x, ...) {
  print_heading(x, length(x$samples), nrow(x$samples[[1]]))
  print(verdict(x))
  invisible(x)
}

print_heading <- function(fit, chains, draws) {
  origin <- origin_of(fit)
  cat(sprintf("PointMass fit of '%s': %s of %s.\n", origin$problem$source$file, counted(chains, "chain"), counted(draws, "draw")))
  cat(sprintf("The sampler chose a warm-up of %s, and thinning by %d.\n\n", counted(origin$warmup, "iteration"), origin$thin))
}

print_footing <- function(fit, penalty, criterion) {
  cat("\nRhat and n.eff only compare the chains. The verdict rests on stricter diagnostics.\n")
  if (!is.null(criterion)) {
    cat(sprintf("DIC = %.1f, with the penalty pD = var(deviance) / 2 = %.1f.\n", criterion, penalty))
  }
  cat("\n")
  print(verdict(fit))
  invisible(fit)
}

summary.pointmass <- function(object, ...) {
  object$summary
}

jags.View <- function(x, title = "Summary", digits = 3) {
  table <- round(x$summary, digits)
  # RStudio puts its own viewer on the search path, where utils::View would not find it.
  if (interactive()) get("View", globalenv())(table, title) else print(table)
  invisible(table)
}
