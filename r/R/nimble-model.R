# Stands in for NIMBLE's model object. The engine is asked about it only when a script asks.
#
# Its state has the values of variables, and for each variable with data which of its elements those are.

nimbleModel <- function(code, constants = list(), data = list(), inits = list(), dimensions = list(), returnDef = FALSE,
                        where = globalenv(), debug = FALSE, check = FALSE, calculate = TRUE, name = NULL, buildDerivs = FALSE,
                        userEnv = parent.frame()) {
  if (!is.call(code)) {
    abort("`code` must be a result of nimbleCode().")
  }
  if (returnDef || debug) {
    caution("`returnDef` and `debug` are ignored.")
  }
  require_named_list(constants, "The constants")
  state <- new.env(parent = emptyenv())
  state$code <- settle_conditions(code, as.list(constants), userEnv)
  state$source <- nimble_source(state$code, userEnv)
  state$values <- state$observed <- list()
  is_switch <- names(constants) %in% setdiff(all.vars(code), all.vars(state$code))
  set_data(state, lapply(dimensions, function(extents) array(NA, extents)))
  set_data(state, as.list(constants)[!is_switch])
  set_data(state, data)
  # Of a list for each chain, NIMBLE takes the first.
  set_inits(state, inits_by_chain(inits, if (is_list_of_lists(inits)) max(1, length(inits)) else 1)[[1]])
  structure(list(state), class = "pointmass_nimble_model")
}

state_of <- function(model) {
  if (!inherits(model, "pointmass_nimble_model")) {
    abort("This is not a model from pointmass's nimbleModel().")
  }
  .subset2(model, 1)
}

set_data <- function(state, data) {
  data <- as_data(data, state$source, emptyenv())
  state$values[names(data)] <- data
  state$observed[names(data)] <- lapply(data, Negate(is.na))
  state$nodes <- state$evaluated <- NULL
}

set_inits <- function(state, inits) {
  inits <- as_inits(list(inits), 1)[[1]]
  for (name in intersect(names(inits), all.vars(state$code))) {
    observed <- state$observed[[name]]
    if (!any(observed)) {
      set_values(state, name, inits[[name]])
    } else if (length(inits[[name]]) == length(observed)) {
      set_values(state, name, replace(state$values[[name]], !observed, inits[[name]][!observed]))
    }
  }
}

set_values <- function(state, name, values) {
  state$values[[name]] <- values
  state$evaluated <- NULL
  if (any(state$observed[[name]]) || !name %in% defined_by(state$code, c("~", "<-"))) {
    state$nodes <- NULL
  }
}

# A variable that the model only reads is data to the engine, even if it came with the starting values.
engine_data <- function(state) {
  defined <- defined_by(state$code, c("~", "<-"))
  data <- state$values[union(names(state$observed), setdiff(names(state$values), defined))]
  for (name in intersect(names(data), defined)) {
    data[[name]][!state$observed[[name]]] <- NA
  }
  data
}

engine_inits <- function(state) {
  inits <- state$values[intersect(names(state$values), defined_by(state$code, "~"))]
  for (name in intersect(names(inits), names(state$observed))) {
    inits[[name]][state$observed[[name]]] <- NA
  }
  Filter(function(values) !all(is.na(values)), inits)
}

model_nodes <- function(state) {
  state$nodes <- state$nodes %||% showing_line(state$source, list_nodes(state$source, engine_data(state)))
  state$nodes
}

# The nodes with the present values of the unknowns as data. Those in the rows `drawn` are drawn afresh.
evaluate_model <- function(state, drawn = NULL) {
  nodes <- model_nodes(state)
  data <- engine_data(state)
  for (name in intersect(nodes$root[nodes$is_random], names(state$values))) {
    rows <- which(nodes$root == name)
    if (length(rows) == length(state$values[[name]])) {
      is_kept <- nodes$kind[rows] == "constant" | (nodes$is_random[rows] & !rows %in% drawn)
      data[[name]] <- replace(state$values[[name]], !is_kept, NA)
    }
  }
  found <- showing_line(state$source, list_nodes(state$source, data, if (!is.null(drawn)) new_seed()))
  found[match(nodes$variable, found$variable), ]
}

evaluated_nodes <- function(state) {
  state$evaluated <- state$evaluated %||% evaluate_model(state)
  state$evaluated
}

# The rows of the scalars that names such as "x", "x[2:3]" and "m[1, 2]" stand for.
rows_of <- function(state, names) {
  scalars <- model_nodes(state)$variable
  rows <- as.list(match(gsub(" ", "", names, fixed = TRUE), scalars))
  rows[is.na(rows)] <- lapply(names[is.na(rows)], matching_columns, scalars)
  if (any(lengths(rows) == 0)) {
    abort("The model has no node '", names[lengths(rows) == 0][1], "'.")
  }
  as.integer(unlist(rows))
}

get_variable <- function(state, name) {
  if (!is.null(state$values[[name]]) && !name %in% defined_by(state$code, "<-")) {
    return(state$values[[name]])
  }
  rows <- rows_of(state, sub("^logProb_", "", name))
  nodes <- evaluated_nodes(state)[rows, ]
  values <- if (startsWith(name, "logProb_")) nodes$log_density else nodes$value
  if (grepl("[", name, fixed = TRUE)) {
    drop(array(values, apply(subscripts_of(nodes$variable), 2, function(at) length(unique(at)))))
  } else {
    shape_variable(values, nodes$variable)
  }
}

set_rows <- function(state, rows, values) {
  nodes <- model_nodes(state)
  values <- rep_len(as.double(values), length(rows))
  for (name in unique(nodes$root[rows])) {
    all <- which(nodes$root == name)
    present <- if (length(state$values[[name]]) == length(all)) state$values[[name]] else nodes$value[all]
    present[match(rows[rows %in% all], all)] <- values[rows %in% all]
    set_values(state, name, shape_variable(as.vector(present), nodes$variable[all]))
  }
}

`[[.pointmass_nimble_model` <- function(x, i, ...) {
  state <- state_of(x)
  method <- model_methods()[[i]]
  if (is.null(method)) get_variable(state, i) else function(...) method(state, ...)
}

`$.pointmass_nimble_model` <- function(x, name) {
  x[[name]]
}

`[[<-.pointmass_nimble_model` <- function(x, i, value) {
  state <- state_of(x)
  if (i %in% all.vars(state$code) && length(value) == length(state$values[[i]] %||% value)) {
    set_values(state, i, as_arrays(stats::setNames(list(value), i), "the model")[[1]])
  } else {
    set_rows(state, rows_of(state, i), value)
  }
  x
}

`$<-.pointmass_nimble_model` <- function(x, name, value) {
  x[[name]] <- value
  x
}

print.pointmass_nimble_model <- function(x, ...) {
  cat("A PointMass model:\n\n", model_text(state_of(x)$source), sep = "")
  invisible(x)
}

values <- function(model, nodes) {
  state <- state_of(model)
  evaluated_nodes(state)$value[rows_of(state, nodes)]
}

`values<-` <- function(model, nodes, value) {
  set_rows(state_of(model), rows_of(state_of(model), nodes), value)
  model
}
