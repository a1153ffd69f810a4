# NIMBLE's model code and users' functions, and the one text that the engine gets of them.

nimbleCode <- function(code) {
  substitute(code)
}

nimbleFunction <- function(setup = NULL, run = function() NULL, methods = list(), globalSetup = NULL, contains = NULL,
                           buildDerivs = list(), name = NA, check = TRUE, where = parent.frame()) {
  if (is.null(setup)) {
    return(new_function(formals(run), body(run), where))
  }
  # Such a function is nearly always a sampler, which is accepted and never run.
  structure(class = "pointmass_function", has_setup = TRUE, function(...) {
    abort("A nimbleFunction with setup code cannot be run. Only those with run code alone can.")
  })
}

# The R function's own body is inlined. It is looked up when a model needs it, since it may be defined later.
nimbleRcall <- function(prototype, returnType, Rfun, where = parent.frame()) {
  force(where)
  structure(class = "pointmass_function", types = formals(prototype), called = Rfun, where = where, function(...) {
    get(Rfun, where, mode = "function")(...)
  })
}

# An R function that runs the code as NIMBLE's uncompiled one would.
new_function <- function(types, code, where) {
  defaults <- lapply(types, function(type) {
    is_type <- is.call(type) && as.character(type[[1]])[1] %in% c("double", "integer", "logical", "character")
    if (is_type) type$default %||% substitute() else type
  })
  made <- as.function(c(defaults, code), list2env(run_code_words(), parent = where))
  structure(made, class = "pointmass_function", types = types, where = where)
}

print.pointmass_function <- function(x, ...) {
  writeLines(function_text(x))
  invisible(x)
}

function_text <- function(fun) {
  if (isTRUE(attr(fun, "has_setup"))) {
    return("nimbleFunction(setup = TRUE)")
  }
  types <- attr(fun, "types")
  if (!is.null(attr(fun, "called"))) {
    fun <- get(attr(fun, "called"), attr(fun, "where"), mode = "function")
    given <- seq_len(min(length(types), length(formals(fun))))
    types <- replace(as.list(formals(fun)), given, types[given])
  }
  heading <- deparse(call("function", as.pairlist(types), quote(...)), width.cutoff = 500, control = NULL)
  paste0("nimbleFunction(run = ", sub("[.]{3}$", "", paste(heading, collapse = " ")), code_text(body(fun) %||% NA), ")")
}

registerDistributions <- function(distributionsInput, userEnv = parent.frame(), verbose = FALSE) {
  if (is.list(distributionsInput)) {
    session$laws[names(distributionsInput)] <- distributionsInput
  }
  invisible(NULL)
}

deregisterDistributions <- function(distributionsNames, userEnv = parent.frame(), warn = TRUE) {
  session$laws[distributionsNames] <- NULL
  invisible(NULL)
}

# The model, then each function that it calls, as they would stand in a script. The engine reads NIMBLE's meanings only
# under the name nimbleCode.
nimble_source <- function(code, caller) {
  texts <- functions_behind(code, caller)
  traits <- lapply(session$laws[intersect(names(session$laws), names(texts))], function(law) {
    law[intersect(names(law), c("discrete", "range"))]
  })
  text_source(c(
    paste0("nimbleCode(", code_text(with_own_parameters(code)), ")"),
    sprintf("%s <- %s", names(texts), texts),
    if (length(traits) > 0) paste0("registerDistributions(", deparse1(traits, control = "niceNames"), ")")
  ))
}

functions_behind <- function(code, where, texts = character()) {
  called <- called_names(code)
  for (name in c(called, sub("^d", "r", called))) {
    fun <- get0(name, where, mode = "function")
    if (inherits(fun, "pointmass_function") && !name %in% names(texts)) {
      texts[name] <- function_text(fun)
      texts <- functions_behind(str2lang(texts[name]), attr(fun, "where") %||% where, texts)
    }
  }
  texts
}

called_names <- function(code) {
  if (is.call(code)) unique(c(if (is.name(code[[1]])) as.character(code[[1]]), unlist(lapply(as.list(code), called_names))))
}

# Applies `change` to each statement that is not a block or a loop. It is also told the counters of the loops around it.
map_statements <- function(code, change, counters = character()) {
  if (is_call_of(code, "{")) {
    return(as.call(c(code[[1]], lapply(as.list(code)[-1], map_statements, change, counters))))
  }
  if (is_call_of(code, "for")) {
    code[[4]] <- map_statements(code[[4]], change, c(counters, as.character(code[[2]])))
    return(code)
  }
  change(code, counters)
}

is_call_of <- function(code, names) {
  is.call(code) && is.name(code[[1]]) && as.character(code[[1]]) %in% names
}

# NIMBLE settles each `if` in R, where the condition may use strings and the caller's variables.
settle_conditions <- function(code, constants, caller, counters = character()) {
  map_statements(code, counters = counters, function(statement, counters) {
    if (!is_call_of(statement, "if") || any(all.vars(statement[[2]]) %in% counters)) {
      return(statement)
    }
    holds <- tryCatch(as.logical(eval(statement[[2]], constants, caller)), error = conditionMessage)
    if (!isTRUE(holds) && !isFALSE(holds)) {
      abort("The model's condition '", deparse1(statement[[2]]), "' must be TRUE or FALSE, not: ", toString(holds))
    }
    chosen <- if (holds) statement[[3]] else if (length(statement) == 4) statement[[4]] else call("{")
    settle_conditions(chosen, constants, caller, counters)
  })
}

# A registration's Rdist says how the d function's arguments follow from other parameters, as in "dmine(rate = 1 / scale)".
with_own_parameters <- function(code) {
  map_statements(code, function(statement, counters) {
    if (is_call_of(statement, "~") && is_call_of(statement[[3]], names(session$laws))) {
      law <- session$laws[[as.character(statement[[3]][[1]])]]
      parameters <- all.vars(str2lang(law$BUGSdist))
      pattern <- as.function(c(stats::setNames(vector("list", length(parameters)), parameters), list(NULL)))
      given <- as.list(match.call(pattern, statement[[3]]))[-1]
      for (form in Filter(function(form) all(all.vars(form) %in% names(given)), lapply(law$Rdist, str2lang))) {
        statement[[3]] <- do.call(substitute, list(form, given))
      }
    }
    statement
  })
}

# The variables that stand left of these operators.
defined_by <- function(code, operators) {
  if (is_call_of(code, operators)) {
    all.vars(code[[2]])[1]
  } else if (is_call_of(code, c("{", "for", "if"))) {
    unique(unlist(lapply(as.list(code)[-1], defined_by, operators)))
  }
}

# The user has no file in which to look up an error's line, so the message shows it.
showing_line <- function(source, action) {
  tryCatch(action, pointmass_model_error = function(failure) {
    line <- strsplit(model_text(source), "\n", fixed = TRUE)[[1]][failure$line]
    failure$message <- paste0(failure$message, "\nThat line is: ", trimws(line))
    stop(failure)
  })
}
