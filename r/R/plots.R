# jagsUI's plots, for any fit.

traceplot <- function(x, parameters = NULL, Rhat_min = NULL, layout = NULL, ask = NULL, ...) {
  if (!is_fit(x)) {
    return(pass_on(coda::traceplot, x, sys.call(), parent.frame()))
  }
  # R2jags calls two of the arguments by other names, and its colours and sizes are not used.
  warn_unused(..., except = c("varname", "mfrow"))
  layout <- layout %||% list(...)$mfrow
  draws <- select_columns(x, parameters %||% list(...)$varname)
  if (!is.null(Rhat_min)) {
    above <- which(summarise_columns(draws)[, "Rhat"] >= Rhat_min)
    if (length(above) == 0) {
      abort("No R-hat is as large as ", Rhat_min, ".")
    }
    draws <- draws[, , above, drop = FALSE]
  }
  plot_panels(draws, list(trace_panel), layout, ask)
}

densityplot <- function(x, parameters = NULL, layout = NULL, ask = NULL, ...) {
  if (!is_fit(x)) {
    return(pass_on(lattice::densityplot, x, sys.call(), parent.frame()))
  }
  warn_unused(...)
  plot_panels(select_columns(x, parameters), list(density_panel), layout, ask)
}

plot.pointmass <- function(x, parameters = NULL, ask = NULL, ...) {
  warn_unused(...)
  draws <- select_columns(x, parameters)
  plot_panels(draws, list(trace_panel, density_panel), c(min(4, dim(draws)[3]), 2), ask)
}

whiskerplot <- function(x, parameters, quantiles = c(0.025, 0.975), zeroline = TRUE, ...) {
  if (!is.numeric(quantiles) || length(quantiles) != 2 || !isTRUE(all(quantiles >= 0 & quantiles <= 1))) {
    abort("`quantiles` must be two probabilities.")
  }
  draws <- stack_chains(select_columns(x, parameters))
  ends <- apply(draws, 2, stats::quantile, quantiles)
  at <- seq_len(ncol(draws))
  plot_with(list(...), list(
    x = at, y = colMeans(draws), xlim = range(at) + c(-0.5, 0.5), ylim = range(ends, colMeans(draws), finite = TRUE), xaxt = "n",
    pch = 19, xlab = "", ylab = sprintf("Mean, and quantiles %g and %g", quantiles[1], quantiles[2])
  ))
  graphics::axis(1, at, colnames(draws))
  graphics::segments(at, ends[1, ], at, ends[2, ], lwd = 2)
  if (zeroline) {
    graphics::abline(h = 0, lty = 2)
  }
  invisible(NULL)
}

pp.check <- function(x, observed, simulated, xlab = "Observed data", ylab = "Simulated data", main = "Posterior predictive check",
                     ...) {
  discrepancy <- function(name) {
    draws <- select_columns(x, name)
    if (dim(draws)[3] != 1) {
      abort("'", toString(name), "' has ", dim(draws)[3], " elements. Name one discrepancy.")
    }
    as.vector(draws)
  }
  actual <- discrepancy(observed)
  replicated <- discrepancy(simulated)
  share <- mean(replicated > actual)
  limits <- range(actual, replicated, finite = TRUE)
  plot_with(list(...), list(x = actual, y = replicated, xlim = limits, ylim = limits, xlab = xlab, ylab = ylab, main = main))
  graphics::abline(0, 1)
  graphics::mtext(sprintf("Bayesian p-value: %.2f", share))
  share
}

# Two of these functions hide coda's and lattice's, which scripts for rjags call with chains. `x` is not evaluated again.
pass_on <- function(hidden, x, call, caller) {
  arguments <- as.list(match.call(function(x, ...) NULL, call, envir = caller))[-1]
  arguments$x <- x
  do.call(hidden, arguments, envir = caller)
}

is_fit <- function(x) {
  inherits(x, c("pointmass", "jagsUI", "jagsUIbasic", "bugs"))
}

# The draws of variables (x), elements (x[2]) or subsets (x[2:5], x[c(1, 3)], m[1, ]), in the order asked for.
select_columns <- function(x, parameters) {
  if (!is_fit(x)) {
    abort("This is not a result of pointmass(), jags(), autojags() or r2jags().")
  }
  draws <- x[["sims.array"]] %||% if (inherits(x, "pointmass")) as.array(x) else as.array.pointmass(x)
  if (is.null(parameters)) {
    return(draws)
  }
  chosen <- lapply(parameters, matching_columns, column_names(draws))
  absent <- paste0("The fit has no draws of ", toString(parameters[lengths(chosen) == 0]), ".")
  if (all(lengths(chosen) == 0)) abort(absent)
  if (any(lengths(chosen) == 0)) caution(absent)
  draws[, , unique(unlist(chosen)), drop = FALSE]
}

matching_columns <- function(parameter, columns) {
  at <- which(variable_of(columns) == variable_of(parameter))
  if (length(at) == 0 || !grepl("[", parameter, fixed = TRUE)) {
    return(at)
  }
  subset <- tryCatch(str2lang(sub("^[^[]*", "x", parameter)), error = function(failure) NULL)
  chosen <- as.list(subset)[-(1:2)]
  subscripts <- subscripts_of(columns[at])
  if (length(chosen) != ncol(subscripts) || !all(all.names(subset) %in% c("[", "x", "", "c", ":", "seq", "("))) {
    return(integer())
  }
  within <- lapply(which(nzchar(chosen)), function(axis) subscripts[, axis] %in% eval(chosen[[axis]], baseenv()))
  at[Reduce(`&`, within, TRUE)]
}

plot_panels <- function(draws, panels, layout, ask) {
  count <- dim(draws)[3] * length(panels)
  layout <- rep_len(layout %||% grDevices::n2mfrow(min(count, 9)), 2)
  previous <- graphics::par(mfrow = layout, mar = c(2.5, 2.5, 2, 0.8), mgp = c(1.5, 0.5, 0))
  asked <- grDevices::devAskNewPage((ask %||% grDevices::dev.interactive()) && count > prod(layout))
  on.exit({
    graphics::par(previous)
    grDevices::devAskNewPage(asked)
  })
  colours <- grDevices::hcl.colors(ncol(draws), "Dark 3")
  for (column in seq_along(column_names(draws))) {
    chains <- chains_of(draws, column)
    lapply(panels, function(panel) if (any(is.finite(chains))) panel(chains, column_names(draws)[column], colours))
  }
  invisible(NULL)
}

trace_panel <- function(chains, name, colours) {
  rhat <- diagnose(chains)[1]
  title <- if (is.na(rhat)) name else sprintf("%s, R-hat %.2f", name, rhat)
  graphics::matplot(
    chains, type = "l", lty = 1, col = colours, ylim = range(chains, finite = TRUE), xlab = "", ylab = "", main = title
  )
}

density_panel <- function(chains, name, colours) {
  finite <- chains[is.finite(chains)]
  width <- if (length(finite) > 1) stats::bw.nrd0(finite) else 1
  curves <- apply(chains, 2, stats::density, bw = width, from = min(finite), to = max(finite), simplify = FALSE)
  heights <- vapply(curves, function(curve) curve$y, curves[[1]]$y)
  graphics::matplot(curves[[1]]$x, heights, type = "l", lty = 1, col = colours, xlab = "", ylab = "", main = name)
}

# The user's graphical arguments replace ours.
plot_with <- function(chosen, usual) {
  do.call(graphics::plot, utils::modifyList(usual, chosen))
}
