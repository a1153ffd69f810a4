# Stands in for runjags.

run.jags <- function(model, monitor = NA, data = NA, n.chains = NA, inits = NA, burnin = 4000, sample = 10000, adapt = 1000,
                     noread.monitor = NULL, jags = NULL, silent.jags = FALSE, modules = "", factories = "", summarise = TRUE,
                     thin = 1, method = "rjags", ...) {
  warn_unused(..., except = "plots")
  source <- as_model_source(model)
  caller <- parent.frame()
  data <- c(as_data(from_dump(data), source, caller), as_data(marked_names(source, "data"), source, caller))
  inits <- if (is.character(inits)) lapply(inits, from_dump) else if (!is_absent(inits)) inits
  chains <- if (!is.na(n.chains)) as_count(n.chains) else if (length(inits) > 0 && is_list_of_lists(inits)) length(inits) else 2
  inits <- Map(inits_by_chain(inits, chains), seq_len(chains), f = function(given, chain) {
    c(given, lapply(look_up(as.character(marked_names(source, "inits")), caller), function(value) {
      if (is.function(value)) inits_by_chain(value, chains)[[chain]] else if (is.list(value)) value[[chain]] else value
    }))
  })
  sampler <- sampler_for(source, data[!duplicated(names(data))], inits, chains)
  monitor <- unique(c(if (!is_absent(monitor)) monitor, marked_names(source, "monitor")))
  runjags_result(sampler, monitor, adapt + burnin, sample, thin, summarise, silent.jags)
}

extend.jags <- function(runjags.object, add.monitor = character(), drop.monitor = character(),
                        combine = length(c(add.monitor, drop.monitor)) == 0, burnin = 0, sample = 10000, adapt = 1000,
                        silent.jags = FALSE, summarise = TRUE, thin = runjags.object$thin, method = NA, ...) {
  warn_unused(...)
  old <- runjags.object
  sampler <- origin_of(old)$sampler %||% abort("This is not a result of run.jags().")
  monitor <- setdiff(union(old$monitor, add.monitor), drop.monitor)
  skipped <- if (combine) old$burnin else old$burnin + old$sample * old$thin + burnin
  runjags_result(sampler, monitor, skipped, sample, thin, summarise, silent.jags, earlier = if (combine) old)
}

is_absent <- function(value) {
  identical(value, NA)
}

# runjags also takes data and starting values as text in R's dump format.
from_dump <- function(values) {
  if (!is.character(values)) {
    return(if (!is_absent(values)) values)
  }
  read <- new.env(parent = baseenv())
  eval(if (is.null(first_file(values[1]))) parse(text = values) else parse(values[1]), read)
  as.list(read, all.names = TRUE)
}

# The names after #data#, #inits# or #monitor# in the model.
marked_names <- function(source, marker) {
  text <- model_text(source)
  lists <- regmatches(text, gregexpr(paste0("#", marker, "#\\K[^#\r\n]*"), text, perl = TRUE))[[1]]
  unlist(regmatches(lists, gregexpr("[^,;\\s[]+(\\[[^]]*\\])?", lists, perl = TRUE)))
}

runjags_result <- function(sampler, monitor, burnin, sample, thin, summarise, quiet, earlier = NULL) {
  started <- Sys.time()
  is_criterion <- tolower(monitor) %in% c("dic", "ped", "pd", "popt", "full.pd")
  has_dic <- any(is_criterion)
  kept <- with_deviance(monitor[!is_criterion], has_dic && !"deviance" %in% monitor)
  drawn <- draw(sampler, kept, as_count(sample), thin, quiet, complete = has_dic)
  warn_if_doubtful(drawn$origin$verdict)
  draws <- if (is.null(earlier)) drawn$draws else append_draws(as.array(earlier), drawn$draws)
  drawn$origin$kept <- c(if (!is.null(earlier)) origin_of(earlier)$kept, drawn$origin$kept)
  chains <- as_mcmc_list(draws, burnin + 1, thin)
  fields <- c(
    list(
      mcmc = chains, end.state = sampler$state, burnin = burnin, sample = nrow(draws), thin = thin,
      model = model_text(sampler$problem$source), data = sampler$problem$data, monitor = monitor,
      timetaken = difftime(Sys.time(), started, units = "secs")
    ),
    if (summarise) runjags_summaries(chains), list(summary.available = summarise), if (has_dic) runjags_dic(sampler$run)
  )
  structure(fields, class = c("pointmass_runjags", "pointmass", "runjags"), origin = c(drawn$origin, sampler = sampler))
}

runjags_summaries <- function(chains) {
  draws <- as.matrix(chains)
  spread <- apply(draws, 2, stats::sd)
  varies <- stats::setNames(spread > 0, colnames(draws))
  moving <- chains[, varies, drop = FALSE]
  padded <- function(values) replace(spread * NA, varies, values)
  interval <- coda::HPDinterval(mcmc(draws))
  hpd <- cbind(Lower95 = interval[, 1], Median = apply(draws, 2, stats::median), Upper95 = interval[, 2])
  is_whole <- colSums(draws != round(draws)) == 0
  modes <- vapply(seq_along(spread), FUN.VALUE = 0, function(at) {
    if (is_whole[at]) as.double(names(which.max(table(draws[, at])))) else NA
  })
  effective <- coda::effectiveSize(moving)
  error <- spread[varies] / sqrt(effective)
  psrf <- if (length(chains) > 1) coda::gelman.diag(moving, autoburnin = FALSE, multivariate = FALSE)$psrf
  if (!is.null(psrf)) colnames(psrf)[2] <- "97.5% quantile"
  lagged <- vapply(which(varies), FUN.VALUE = 0, function(at) {
    mean(vapply(chains, function(chain) stats::acf(c(chain[, at]), 10, plot = FALSE)$acf[11], 0))
  })
  lag <- 10 * coda::thin(chains)
  table <- cbind(
    hpd, Mean = colMeans(draws), SD = spread, Mode = modes, MCerr = padded(error),
    `MC%ofSD` = round(100 * padded(error) / spread, 1),
    SSeff = padded(round(effective)), padded(lagged), psrf = padded(psrf[, 1] %||% NA)
  )
  colnames(table)[10] <- paste0("AC.", lag)
  list(
    summaries = table, summary = summary(chains), HPD = hpd, hpd = hpd,
    mcse = list(sseff = effective, ssd = spread[varies], mcse = error), psrf = list(psrf = psrf, psrf.target = 1.05),
    autocorr = matrix(lagged, 1, dimnames = list(paste("Lag", lag), names(lagged))), crosscorr = coda::crosscorr(moving),
    truestochastic = varies, nonstochastic = !varies, discrete = is_whole
  )
}

runjags_dic <- function(run) {
  terms <- criteria_of(run)
  warn_if_no_penalty(terms$p_d)
  sums <- unname(colSums(terms[c("mean_deviance", "p_d", "p_opt")]))
  list(
    deviance.sum = c(sum.mean.deviance = sums[1], sum.mean.pD = sums[2], sum.mean.pOpt = sums[3]),
    dic = list(dic = sums[1] + sums[2], ped = sums[1] + sums[3], meandeviance = sums[1], meanpd = sums[2], meanpopt = sums[3])
  )
}

# As in runjags, each of `vars` is a part of a column's name.
as.mcmc.list.pointmass_runjags <- function(x, vars = NA, ...) {
  warn_unused(...)
  if (is_absent(vars)) {
    return(x$mcmc)
  }
  chosen <- unique(unlist(lapply(vars, grep, coda::varnames(x$mcmc), fixed = TRUE)))
  if (length(chosen) == 0) abort("The fit has no draws of ", toString(vars), ".") else x$mcmc[, chosen, drop = FALSE]
}

as.array.pointmass_runjags <- function(x, ...) {
  from_mcmc_list(x$mcmc)
}

as.mcmc.pointmass_runjags <- function(x, vars = NA, ...) {
  mcmc(as.matrix(as.mcmc.list(x, vars, ...)), start = x$burnin + 1, thin = x$thin)
}

combine.mcmc <- function(mcmc.objects, vars = NA, ...) {
  if (inherits(mcmc.objects, "pointmass_runjags")) {
    return(coda::as.mcmc(mcmc.objects, vars, ...))
  }
  chains <- as.mcmc.list(mcmc.objects)
  as.mcmc.pointmass_runjags(vars = vars, ..., structure(
    list(mcmc = chains, burnin = stats::start(chains) - 1, thin = coda::thin(chains)), class = "pointmass_runjags"
  ))
}

summary.pointmass_runjags <- function(object, vars = NA, ...) {
  warn_unused(...)
  (if (is_absent(vars)) object[["summaries"]]) %||% runjags_summaries(as.mcmc.list(object, vars))$summaries
}

print.pointmass_runjags <- function(x, vars = NA, digits = 4, ...) {
  print_heading(x, length(x$mcmc), x$sample)
  print(as.data.frame(signif(summary(x, vars, ...), digits)))
  if (!is.null(x[["dic"]])) {
    cat(sprintf("\nDIC = %.1f, with Plummer's penalty pD = %.1f.\n", x$dic$dic, x$dic$meanpd))
  }
  cat("\n")
  print(verdict(x))
  invisible(x)
}

plot.pointmass_runjags <- function(x, plot.type = c("trace", "density"), vars = NA, layout = NULL, ...) {
  panels <- list(trace = trace_panel, density = density_panel)
  if (!all(plot.type %in% names(panels))) {
    caution("Only traces and densities are drawn.")
    plot.type <- names(panels)
  }
  draws <- from_mcmc_list(as.mcmc.list(x, vars, ...))
  plot_panels(draws, panels[plot.type], layout %||% c(min(4, dim(draws)[3]), length(plot.type)), NULL)
}

# Its options concern the JAGS program and its messages.
runjags.options <- function(...) {
  invisible(list())
}
