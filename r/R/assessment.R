# Checks and scores a fit: residuals, filtered states, the evidence and hindcasts. Each takes many fits too.

residuals.pointmass <- function(object, type = c("quantile", "response"), ...) {
  type <- as_residual_type(type)
  table <- filter_fit(object, ...)$residuals
  in_shape_of_data(object, table$variable, if (type == "quantile") table$residual else table$observed - table$mean)
}

fitted.pointmass <- function(object, ...) {
  table <- filter_fit(object, ...)$residuals
  in_shape_of_data(object, table$variable, table$mean)
}

residuals.pointmass_fits <- function(object, type = c("quantile", "response"), ...) {
  each_group(object, residuals, type = as_residual_type(type), ...)
}

fitted.pointmass_fits <- function(object, ...) {
  each_group(object, fitted, ...)
}

as_residual_type <- function(type) {
  tryCatch(match.arg(type, c("quantile", "response")), error = function(failure) {
    abort("`type` must be \"quantile\" or \"response\".")
  })
}

# One array, or a list of them if several variables are observed.
in_shape_of_data <- function(fit, names, values) {
  kept <- origin_of(fit)$run$manifest$variables
  arrays <- lapply(columns_by_variable(names), function(at) {
    subscripts <- subscripts_of(names[at])
    if (ncol(subscripts) == 0) {
      return(values[at])
    }
    # Data that end with NA are longer than their residuals show. Those gaps are unknowns, which the run knows the shape of.
    known <- Find(function(variable) variable$name == variable_of(names[at[1]]), kept)
    shaped <- array(NA_real_, pmax(apply(subscripts, 2, max), unlist(known$dimensions) %||% 0))
    shaped[subscripts] <- values[at]
    if (ncol(subscripts) == 1) as.vector(shaped) else shaped
  })
  if (length(arrays) == 1) arrays[[1]] else arrays
}

residual_checks <- function(fit, along = NULL, seed = NULL, quiet = FALSE) {
  if (inherits(fit, "pointmass_fits")) {
    each <- each_group(fit, residual_checks, along = along, seed = seed, quiet = quiet)
    return(structure(class = "pointmass_checks", list(
      residuals = stack_part(each, "residuals"), findings = under_groups(each, "findings"), method = under_groups(each, "method")
    )))
  }
  structure(filter_fit(fit, along, seed, quiet)[c("residuals", "findings", "method")], class = "pointmass_checks")
}

print.pointmass_checks <- function(x, ...) {
  count <- sum(is.finite(x$residuals$residual))
  outcome <- if (length(x$findings) == 0) "nothing wrong with the model." else "that the model does not suit the data:"
  writeLines(strwrap(c(x$method, if (count == 0) "There are no residuals to check." else paste("The residuals show", outcome))))
  writeLines(strwrap(x$findings, indent = 2, exdent = 4))
  invisible(x)
}

filtered <- function(fit, along = NULL, seed = NULL, quiet = FALSE) {
  if (inherits(fit, "pointmass_fits")) {
    return(stack_groups(each_group(fit, filtered, along = along, seed = seed, quiet = quiet)))
  }
  states <- filter_fit(fit, along, seed, quiet)$states
  if (nrow(states) == 0) {
    caution("There are no filtered states. They need a usable filter, and a fit that monitors the states.")
  }
  states
}

# One pass serves residuals(), fitted(), residual_checks() and filtered(), so the run keeps the last, with its warnings.
filter_fit <- function(fit, along = NULL, seed = NULL, quiet = FALSE, ...) {
  warn_unused(...)
  run <- origin_of(fit)$run
  flags <- c(assessment_flags(along, seed), "--no-report")
  key <- list(flags, run$draws)
  if (identical(run$filtered$key, key)) {
    lapply(run$filtered$warnings, caution)
  } else {
    made <- run_on_fit(fit, "filter", flags, json = TRUE, quiet = quiet)
    run$filtered <- list(
      key = key, warnings = made$warnings, findings = as.character(made$json$findings), method = made$json$method,
      states = read_summary(file.path(made$folder, "filtered.csv")),
      residuals = read_summary(file.path(made$folder, "residuals.csv"))
    )
  }
  run$filtered
}

evidence <- function(fit, seed = NULL, quiet = FALSE) {
  if (inherits(fit, "pointmass_fits")) {
    return(stack_groups(each_group(fit, evidence, seed = seed, quiet = quiet)))
  }
  found <- run_on_fit(fit, "evidence", assessment_flags(NULL, seed), json = TRUE, quiet = quiet)$json
  data.frame(log_evidence = found$log_evidence, se = found$se)
}

hindcast <- function(fit, last = NULL, steps = 1, along = NULL, seed = NULL, quiet = FALSE) {
  flags <- c(origin_flags(last, steps), assessment_flags(along, seed), "--no-report")
  if (inherits(fit, "pointmass_fits")) {
    each <- each_group(fit, hindcast, last = last, steps = steps, along = along, seed = seed, quiet = quiet)
    return(structure(sapply(names(each[[1]]), stack_part, results = each, simplify = FALSE), class = "pointmass_hindcast"))
  }
  made <- run_on_fit(fit, "hindcast", flags, json = TRUE, quiet = quiet)
  scores <- c("step", "count", "log_score", "crps", "coverage_50", "coverage_95", "mase")
  structure(class = "pointmass_hindcast", list(
    scores = records_as_frame(made$json$scores, "variable", scores),
    mohns_rho = records_as_frame(made$json$mohns_rho, "variable", "rho"),
    forecasts = read_summary(file.path(made$folder, "hindcast.csv")),
    retrospective = read_summary(file.path(made$folder, "retrospective.csv"))
  ))
}

print.pointmass_hindcast <- function(x, digits = 3, ...) {
  print(x$scores, digits = digits, row.names = FALSE)
  cat("\nA higher log score and a lower CRPS are better. A MASE below 1 beats repeating the last observation.\n")
  if (nrow(x$mohns_rho) > 0) {
    cat("\nMohn's rho, which needs a positive series:\n")
    print(x$mohns_rho, digits = digits, row.names = FALSE)
  }
  invisible(x)
}

assessment_flags <- function(along, seed) {
  if (!is.null(along) && !is_string(along)) {
    abort("`along` must be a loop's counter, or such as \"y[,j]\".")
  }
  as_flags(along = along, seed = if (!is.null(seed)) as_count(seed, least = 0), threads = getOption("pointmass.threads"))
}

origin_flags <- function(last, steps) {
  as_flags(last = if (!is.null(last)) as_count(last), steps = as_count(steps))
}

# JSON objects as rows. Their nulls are NA.
records_as_frame <- function(records, texts, numbers) {
  column <- function(name, missing) vapply(records, function(record) record[[name]] %||% missing, missing)
  as.data.frame(c(sapply(texts, column, NA_character_, simplify = FALSE), sapply(numbers, column, NA_real_, simplify = FALSE)))
}
