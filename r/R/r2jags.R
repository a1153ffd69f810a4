# Stands in for R2jags. Its jags() and autojags() have other arguments than jagsUI's, so here they have other names.

r2jags <- function(data, inits, parameters.to.save, model.file = "model.bug", n.chains = 3, n.iter = 2000,
                   n.burnin = floor(n.iter / 2), n.thin = max(1, floor((n.iter - n.burnin) / 1000)), DIC = TRUE, pD = FALSE,
                   n.iter.pd = NULL, n.adapt = 100, working.directory = NULL, jags.seed = 123, refresh = n.iter / 50,
                   progress.bar = "text", digits = 5, RNGname = "Wichmann-Hill", jags.module = c("glm", "dic"), quiet = FALSE,
                   checkMissing = FALSE) {
  model <- in_directory(model.file, working.directory)
  data <- in_directory(data, working.directory)
  sampler <- new_sampler(model, data, if (!missing(inits)) inits, as_count(n.chains), parent.frame())
  job <- list(sampler = sampler, parameters = parameters.to.save, model.file = model.file, DIC = DIC, pD = pD && DIC)
  r2jags_result(job, r2jags_round(job, n.iter, n.burnin, n.thin, quiet || identical(progress.bar, "none")))
}

jags.parallel <- function(data, inits, parameters.to.save, model.file = "model.bug", n.chains = 2, n.iter = 2000,
                          n.burnin = floor(n.iter / 2), n.thin = max(1, floor((n.iter - n.burnin) / 1000)), n.cluster = n.chains,
                          DIC = TRUE, working.directory = NULL, jags.seed = 123, digits = 5, RNGname = "Wichmann-Hill",
                          jags.module = c("glm", "dic"), export_obj_names = NULL, envir = .GlobalEnv) {
  model <- in_directory(model.file, working.directory)
  sampler <- new_sampler(
    model, in_directory(data, working.directory), if (!missing(inits)) inits, as_count(n.chains),
    if (missing(envir)) parent.frame() else envir, threads = as_count(n.cluster), seed = as_count(jags.seed, least = 0)
  )
  job <- list(sampler = sampler, parameters = parameters.to.save, model.file = model.file, DIC = DIC, pD = FALSE)
  result <- r2jags_result(job, r2jags_round(job, n.iter, n.burnin, n.thin, quiet = FALSE))
  structure(result, class = append(class(result), "rjags.parallel", after = 2))
}

update.pointmass_r2jags <- function(object, n.iter = 1000, n.thin = 1, refresh = n.iter / 50, progress.bar = "text", ...) {
  refuse_newdata(...)
  warn_unused(...)
  job <- origin_of(object)$job
  r2jags_result(job, r2jags_round(job, n.iter, 0, n.thin, identical(progress.bar, "none")), object$n.iter)
}

r2autojags <- function(object, n.iter = 1000, n.thin = 1, Rhat = 1.1, n.update = 2, refresh = n.iter / 50, progress.bar = "text",
                       ...) {
  if (!inherits(object, "pointmass_r2jags")) {
    abort("This is not a result of r2jags().")
  }
  warn_unused(...)
  # R2jags thins by one more for each thousand iterations beyond those that the fit has had.
  n.thin <- max(n.thin, floor((n.iter - object$n.iter) / 1000))
  job <- origin_of(object)$job
  for (attempt in seq_len(as_count(n.update))) {
    round <- r2jags_round(job, n.iter, 0, n.thin, identical(progress.bar, "none"))
    if (largest_rhat(round$draws) <= Rhat) break
  }
  r2jags_result(job, round, object$n.iter + (attempt - 1) * n.iter)
}

# A saved fit needs no compiling to go on.
recompile <- function(object, n.iter = 100, refresh = n.iter / 50, progress.bar = "text") {
  origin_of(object)
  invisible(TRUE)
}

in_directory <- function(file, directory) {
  if (!is.null(directory) && is_string(file) && file.exists(file.path(directory, file))) file.path(directory, file) else file
}

r2jags_round <- function(job, n.iter, n.burnin, n.thin, quiet) {
  started <- Sys.time()
  count <- kept_count(n.iter, n.burnin, n.thin)
  drawn <- draw(job$sampler, with_deviance(job$parameters, job$DIC), count, n.thin, quiet, complete = isTRUE(job$pD))
  penalty <- if (isTRUE(job$pD)) criteria_of(job$sampler$run)$p_d
  warn_if_no_penalty(penalty)
  list(
    draws = sort_variables(drawn$draws), origin = drawn$origin, n.iter = n.iter, n.burnin = n.burnin, n.thin = n.thin,
    time = difftime(Sys.time(), started, units = "secs"), pD = if (!is.null(penalty)) sum(penalty)
  )
}

r2jags_result <- function(job, round, earlier_iterations = 0) {
  warn_if_doubtful(round$origin$verdict)
  structure(class = c("pointmass_r2jags", "pointmass", "rjags"), origin = c(round$origin, list(job = job)), list(
    model = new_model(job$sampler), BUGSoutput = bugs_output(job, round),
    parameters.to.save = with_deviance(job$parameters, job$DIC), model.file = job$model.file,
    n.iter = earlier_iterations + round$n.iter, DIC = job$DIC
  ))
}

# R2jags shuffles the rows of sims.list and sims.matrix. No script can rely on that order, so here they keep the chains'.
bugs_output <- function(job, round) {
  draws <- round$draws
  columns <- column_names(draws)
  table <- summarise_columns(draws, log_scale = TRUE)
  table[, "n.eff"] <- signif(table[, "n.eff"], 2)
  variables <- columns_by_variable(columns)
  layouts <- lapply(variables, function(at) packed_layout(columns[at]))
  subscripts <- lapply(unname(variables), function(at) subscripts_of(if (length(at) > 1) columns[at] else ""))
  statistic <- function(name) Map(variables, layouts, f = function(at, layout) shape_values(table[at, name], layout))
  stacked <- stack_chains(draws)
  criterion <- if (job$DIC) information_criterion(draws)
  fields <- list(
    n.chains = ncol(draws), n.iter = round$n.iter, n.burnin = round$n.burnin, n.thin = round$n.thin, n.keep = nrow(draws),
    n.sims = nrow(draws) * ncol(draws), sims.array = draws,
    sims.list = Map(variables, layouts, f = function(at, layout) shape_draws(stacked, at, layout)),
    sims.matrix = stacked, summary = table[, seq_len(if (ncol(draws) > 1) 9 else 7), drop = FALSE],
    mean = statistic("mean"), sd = statistic("sd"), median = statistic("50%"), root.short = names(variables),
    long.short = unname(variables), dimension.short = vapply(subscripts, ncol, 0),
    indexes.short = lapply(subscripts, function(rows) if (ncol(rows) > 0) unname(split(rows, row(rows)))),
    last.values = lapply(job$sampler$state, function(values) values[setdiff(names(variables), "deviance")]),
    program = "jags", model.file = job$model.file, isDIC = job$DIC, DICbyR = if (job$DIC) TRUE, pV = criterion$pD,
    DIC = criterion$DIC, time2run = round$time, pD = round$pD %||% criterion$pD,
    DIC2 = if (!is.null(round$pD)) mean(stacked[, "deviance"]) + round$pD
  )
  structure(Filter(Negate(is.null), fields), class = "bugs")
}

# R2jags leaves out the subscripts that no element has, so that a variable defined over 2:T has T - 1 cells. It scrambles a
# ragged array, which here keeps its own subscripts.
packed_layout <- function(columns) {
  subscripts <- subscripts_of(columns)
  extents <- apply(subscripts, 2, function(used) length(unique(used)))
  is_block <- length(columns) > 1 && prod(extents) == length(columns)
  if (is_block) list(dim = extents, at = seq_along(columns)) else layout_of(if (length(columns) > 1) columns else "")
}

print.pointmass_r2jags <- function(x, digits = 3, intervals = c(0.025, 0.25, 0.5, 0.75, 0.975), ...) {
  output <- x$BUGSoutput
  print_heading(x, output$n.chains, output$n.keep)
  quantiles <- do.call(rbind, apply(output$sims.matrix, 2, stats::quantile, intervals, simplify = FALSE))
  table <- cbind(output$summary[, 1:2, drop = FALSE], quantiles, output$summary[, -(1:7), drop = FALSE])
  print(format(as.data.frame(round(table, digits)), scientific = FALSE, digits = 15))
  print_footing(x, output[["pV"]], output[["DIC"]])
}

summary.pointmass_r2jags <- function(object, ...) {
  object$BUGSoutput$summary
}

# R2jags gives a list of chains here too.
as.mcmc.pointmass_r2jags <- function(x, ...) {
  bugs_chains(x$BUGSoutput, x$BUGSoutput$n.burnin + x$BUGSoutput$n.thin)
}
