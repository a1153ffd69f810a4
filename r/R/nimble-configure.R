# Stands in for NIMBLE's options and its configuration of an MCMC. Only the monitors, the thinning and WAIC have an effect.

nimbleOptions <- function(...) {
  given <- list(...)
  if (is.null(names(given)) && length(given) == 1) {
    given <- given[[1]]
  }
  settings <- utils::modifyList(list(verbose = TRUE, MCMCprogressBar = TRUE, MCMCenableWAIC = FALSE), as.list(session$options))
  if (is.character(given) || length(given) == 0) {
    return(if (length(given) == 0) settings else settings[[given]])
  }
  session$options[names(given)] <- given
  invisible(stats::setNames(settings[names(given)], names(given)))
}

getNimbleOption <- function(x) {
  nimbleOptions(x)
}

configureMCMC <- function(model, nodes, control = list(), monitors, thin = 1, monitors2 = character(), thin2 = 1,
                          useConjugacy = TRUE, onlyRW = FALSE, onlySlice = FALSE, multivariateNodesAsScalars = FALSE,
                          enableWAIC = getNimbleOption("MCMCenableWAIC"), controlWAIC = list(), print = FALSE, autoBlock = FALSE,
                          ...) {
  warn_unused(...)
  choices <- c("nodes", "control", "useConjugacy", "onlyRW", "onlySlice", "multivariateNodesAsScalars", "autoBlock")
  if (any(choices %in% names(match.call()))) {
    ignore_samplers()
  }
  if (length(controlWAIC[setdiff(names(controlWAIC), c("online", "thin"))]) > 0) {
    abort("WAIC is for single observations given their parents, so `controlWAIC` cannot group them or sum nodes out. ",
          "For whole animals or sites, fit with pointmass() and call loo::waic(fit, by_row = TRUE).")
  }
  conf <- list2env(list(
    model = model, monitors = if (missing(monitors)) top_variables(state_of(model)) else as_monitors(model, monitors),
    monitors2 = as_monitors(model, monitors2), thin = thin, thin2 = thin2, enableWAIC = enableWAIC, indicators = character()
  ))
  structure(add_methods(conf), class = "pointmass_nimble_conf")
}

top_variables <- function(state) {
  nodes <- model_nodes(state)
  sort(unique(nodes$root[nodes$kind == "unknown" & !follows_random(nodes)]))
}

# NIMBLE monitors whole variables.
as_monitors <- function(model, ...) {
  monitors <- sort(unique(variable_of(as.character(unlist(list(...))))))
  unknown <- setdiff(monitors, all.vars(state_of(model)$code))
  if (length(unknown) > 0) {
    abort("The model has no variable ", toString(unknown), " to monitor.")
  }
  monitors
}

add_methods <- function(conf) {
  setter <- function(field, keeps) {
    function(..., print = TRUE) invisible(conf[[field]] <- as_monitors(conf$model, if (keeps) conf[[field]], ...))
  }
  for (name in c(
    "addSampler", "addDefaultSampler", "removeSampler", "removeSamplers", "replaceSampler", "replaceSamplers", "setSampler",
    "setSamplers", "setSamplerExecutionOrder"
  )) {
    conf[[name]] <- ignore_samplers
  }
  conf$printSamplers <- conf$printSamplersByType <- function(...) cat("PointMass chooses its samplers during warm-up.\n")
  list2env(envir = conf, list(
    addMonitors = setter("monitors", TRUE), addMonitors2 = setter("monitors2", TRUE), setMonitors = setter("monitors", FALSE),
    setMonitors2 = setter("monitors2", FALSE), getMonitors = function() conf$monitors, getMonitors2 = function() conf$monitors2,
    resetMonitors = function() invisible(conf$monitors <- conf$monitors2 <- character()),
    setThin = function(thin, print = TRUE) invisible(conf$thin <- thin),
    setThin2 = function(thin2, print = TRUE) invisible(conf$thin2 <- thin2),
    getSamplers = function(...) list(), getSamplerExecutionOrder = function() integer(),
    getUnsampledNodes = function() character(),
    printMonitors = function() {
      cat("thin = ", conf$thin, ": ", toString(conf$monitors), "\n", sep = "")
      if (length(conf$monitors2) > 0) cat("thin2 = ", conf$thin2, ": ", toString(conf$monitors2), "\n", sep = "")
    }
  ))
}

ignore_samplers <- function(...) {
  if (is.null(session$samplers_ignored)) {
    session$samplers_ignored <- TRUE
    message(
      "PointMass chooses its own samplers, so the script's choice is ignored, and every unknown is sampled. ",
      "To hold one still, give it as data. This is said once a session."
    )
  }
  invisible(NULL)
}

print.pointmass_nimble_conf <- function(x, ...) {
  x$printMonitors()
  x$printSamplers()
  invisible(x)
}

# With indicators in the model, reversible jump is only another sampler. But it reports 0 for a coefficient that is left out.
configureRJ <- function(conf, targetNodes, indicatorNodes = NULL, priorProb = NULL, control = list()) {
  if (is.null(indicatorNodes) || any(unlist(control$fixedValue) != 0)) {
    abort("configureRJ() needs `indicatorNodes`, and a fixedValue of 0. In the model, multiply each coefficient by an ",
          "indicator with the law dbern(priorProb).")
  }
  state <- state_of(conf$model)
  targets <- expand_nodes(state, targetNodes)
  indicators <- expand_nodes(state, indicatorNodes)
  if (length(targets) != length(indicators)) {
    abort("There are ", length(targets), " target nodes for ", length(indicators), " indicators.")
  }
  conf$indicators[targets] <- indicators
  ignore_samplers()
}
