# Stands in for rjags's jags.samples() and dic.samples(), and for the methods of their results.

jags.samples <- function(model, variable.names, n.iter, thin = 1, type = "trace", force.list = FALSE, ...) {
  sampler <- sampler_of(model)
  if (!all(type %in% c("trace", "mean", "variance")) || !length(type) %in% c(1, length(variable.names))) {
    abort("`type` must be \"trace\", \"mean\" or \"variance\": once, or for each variable.")
  }
  type <- rep_len(type, length(variable.names))
  # With type = "mean", these three names give a value for each observation.
  criteria <- c(deviance = "mean_deviance", pD = "p_d", popt = "p_opt", WAIC = "p_waic")
  is_criterion <- type == "mean" & variable.names %in% setdiff(names(criteria), model_words(sampler$problem$source))
  count <- kept_count(n.iter, 0, thin)
  iterations <- c(start = sampler$iteration + thin, end = sampler$iteration + count * thin, thin = thin)
  drawn <- draw(
    sampler, unique(replace(variable.names, is_criterion, "deviance")), count, thin, is_quiet(sampler, ...),
    keep_undefined = TRUE, complete = any(is_criterion)
  )
  warn_if_doubtful(drawn$origin$verdict)
  terms <- if (any(is_criterion)) criteria_of(sampler$run)
  arrays <- Map(variable.names, type, is_criterion, f = function(name, type, is_criterion) {
    values <- if (is_criterion) as.array(terms[[criteria[[name]]]]) else monitor_array(drawn$draws, name, type)
    if (!is.null(values)) structure(values, class = "mcarray", varname = name, type = type, iterations = iterations)
  })
  by_type <- lapply(split(arrays, type), function(arrays) Filter(length, arrays[order(names(arrays), method = "radix")]))
  if (length(by_type) == 1 && !force.list) by_type[[1]] else by_type
}

# The variable's own subscripts come first, then the iteration and the chain. NULL if it was not drawn.
monitor_array <- function(draws, name, type) {
  at <- matching_columns(name, column_names(draws))
  if (length(at) == 0) {
    return(NULL)
  }
  columns <- column_names(draws)[at]
  layout <- if (name == variable_of(name)) layout_of(columns) else packed_layout(columns)
  values <- aperm(draws[, , as.integer(shape_values(at, layout)), drop = FALSE], c(3, 1, 2))
  extents <- stats::setNames(layout$dim, rep("", length(layout$dim)))
  if (type == "trace") {
    return(array(values, c(extents, iteration = nrow(draws), chain = ncol(draws))))
  }
  array(apply(values, c(1, 3), if (type == "mean") mean else stats::var), c(extents, chain = ncol(draws)))
}

summarise_mcarray <- function(object, FUN, ...) {
  is_dropped <- (names(dim(object)) %||% "") %in% c("iteration", "chain")
  stat <- if (any(is_dropped)) apply(unclass(object), which(!is_dropped), FUN, ...) else c(unclass(object))
  structure(list(stat = stat, drop.dims = dim(object)[is_dropped]), class = "summary.mcarray")
}

print_mcarray_summary <- function(x, ...) {
  print(x$stat, ...)
  if (length(x$drop.dims) > 0) {
    cat("Taken over ", paste(mapply(counted, x$drop.dims, names(x$drop.dims)), collapse = " and "), ".\n", sep = "")
  }
  invisible(x)
}

print_mcarray <- function(x, ...) {
  print_mcarray_summary(summarise_mcarray(x, mean), ...)
  invisible(x)
}

mcarray_chains <- function(x, ...) {
  if (!"iteration" %in% names(dim(x))) {
    abort("Only a monitor of the type \"trace\" has chains of draws.")
  }
  extents <- utils::head(dim(x), -2)
  subscripts <- do.call(paste, c(unname(expand.grid(lapply(extents, seq_len))), sep = ","))
  draws <- aperm(array(x, c(prod(extents), utils::tail(unname(dim(x)), 2))), c(2, 3, 1))
  dimnames(draws) <- list(NULL, NULL, paste0(attr(x, "varname"), if (prod(extents) > 1) paste0("[", subscripts, "]")))
  as_mcmc_list(draws)
}

dic.samples <- function(model, n.iter, thin = 1, type = "pD", ...) {
  sampler <- sampler_of(model)
  type <- match.arg(type, c("pD", "popt"))
  drawn <- draw(sampler, "deviance", kept_count(n.iter, 0, thin), thin, is_quiet(sampler, ...), complete = TRUE)
  warn_if_doubtful(drawn$origin$verdict)
  terms <- criteria_of(sampler$run)
  named <- function(values) structure(values, names = terms$variable, class = "mcarray")
  penalty <- if (type == "pD") terms$p_d else terms$p_opt
  warn_if_no_penalty(penalty)
  structure(list(deviance = named(terms$mean_deviance), penalty = named(penalty), type = type), class = "dic")
}

warn_if_no_penalty <- function(terms) {
  if (!all(is.finite(terms))) {
    caution("Plummer's penalty is undefined for ", counted(sum(!is.finite(terms)), "observation"),
            ": unknowns decide which values are possible, or the law cannot be drawn from.")
  }
}

diffdic <- function(dic1, dic2) {
  if (!identical(dic1$type, dic2$type) || !setequal(names(dic1$deviance), names(dic2$deviance))) {
    abort("Only penalised deviances of one type, and of the same observations, can be compared.")
  }
  total <- function(dic) unclass(dic$deviance + dic$penalty)
  structure(total(dic1) - total(dic2)[names(dic1$deviance)], class = "diffdic")
}

print_dic <- function(x, digits = 4, ...) {
  totals <- c(sum(x$deviance), sum(x$penalty), sum(x$deviance, x$penalty))
  writeLines(paste(c("Mean deviance:", paste0("Penalty (", x$type, "):"), "Penalised deviance:"), signif(totals, digits)))
  invisible(x)
}

print_diffdic <- function(x, digits = 4, ...) {
  error <- stats::sd(unclass(x)) * sqrt(length(x))
  cat("Difference: ", signif(sum(x), digits), ", with a standard error of ", signif(error, digits), ".\n", sep = "")
  invisible(x)
}
