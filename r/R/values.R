# Checks data and starting values, and writes them for the engine.

# Gives a named list of numeric arrays. `data` may also be an environment, or names to look up in `caller`.
as_data <- function(data, source, caller, factors = TRUE) {
  words <- model_words(source)
  if (is.environment(data)) {
    data <- Filter(could_be_data, mget(intersect(words, ls(data)), envir = data))
  } else if (is_name_list(data)) {
    data <- look_up(unlist(data), caller)
  }
  require_named_list(data, "The data")
  for (unused in setdiff(names(data), words)) {
    caution("The model does not use '", unused, "' in the data.")
  }
  as_arrays(as.list(data)[names(data) %in% words], "the data", factors)
}

could_be_data <- function(value) {
  typeof(value) %in% c("double", "integer", "logical") || is.data.frame(value)
}

is_name_list <- function(data) {
  length(data) > 0 && is.null(names(data)) && is.vector(data) && all(vapply(data, is_string, NA))
}

look_up <- function(names, caller) {
  absent <- names[!vapply(names, exists, NA, envir = caller)]
  if (length(absent) > 0) {
    abort("The data name '", absent[1], "', but there is no such object.")
  }
  mget(names, envir = caller, inherits = TRUE)
}

# Gives a named list of numeric arrays for each chain, without the state of JAGS's generator.
as_inits <- function(inits, chains) {
  lapply(inits_by_chain(inits, chains), function(values) {
    require_named_list(values, "Starting values")
    as_arrays(as.list(values)[!grepl("^\\.RNG\\.", names(values))], "the starting values")
  })
}

# A function is called once for each chain, with `chain` if it has that argument. One named list serves every chain.
inits_by_chain <- function(inits, chains) {
  if (is.function(inits)) {
    return(lapply(seq_len(chains), function(chain) if ("chain" %in% names(formals(inits))) inits(chain = chain) else inits()))
  }
  if (length(inits) == 0 || !is_list_of_lists(inits)) {
    return(rep(list(inits), chains))
  }
  if (length(inits) != chains) {
    abort("There are ", length(inits), " lists of starting values for ", chains, " chains. Give one for each chain.")
  }
  unname(inits)
}

is_list_of_lists <- function(inits) {
  is.list(inits) && all(vapply(inits, function(values) is.null(values) || (is.list(values) && !is.data.frame(values)), NA))
}

require_named_list <- function(values, what) {
  if (is.null(values)) {
    return()
  }
  if (!is.list(values) || sum(nzchar(names(values))) < length(values)) {
    abort(what, " must be a list in which every element has a name.")
  }
  if (anyDuplicated(names(values))) {
    abort(what, " have two elements called '", names(values)[anyDuplicated(names(values))], "'.")
  }
}

as_arrays <- function(values, where, factors = TRUE) {
  values <- Filter(Negate(is.null), values)
  Map(values, names(values), f = function(value, name) {
    if (is.data.frame(value)) {
      value <- as.matrix(value)
    }
    if (is.factor(value) && !factors) {
      abort("'", name, "' in ", where, " is a factor. Give its codes with as.integer(), or its labels as numbers.")
    }
    if (!typeof(value) %in% c("double", "integer", "logical")) {
      abort("'", name, "' in ", where, " holds ", typeof(value), " values. A model can use only numbers, and NA.")
    }
    structure(as.double(value), dim = if (length(dim(value)) > 1) dim(value))
  })
}

# Writes R's dump format, with the 17 digits that give back every double exactly.
write_values <- function(values, path) {
  lines <- Map(values, names(values), f = function(value, name) {
    # Most data are counts and indicators, so formatting each distinct value once saves most of the time.
    distinct <- unique(as.vector(value))
    text <- paste(sprintf("%.17g", distinct)[match(value, distinct)], collapse = ",")
    if (length(value) != 1) {
      text <- if (length(value) == 0) "numeric(0)" else paste0("c(", text, ")")
    }
    if (!is.null(dim(value))) {
      text <- paste0("structure(", text, ", dim = c(", toString(dim(value)), "))")
    }
    paste0("`", gsub("([`\\\\])", "\\\\\\1", name), "` <- ", text)
  })
  # The engine skips a name that starts with a dot, and refuses an empty file.
  writeLines(enc2utf8(unlist(lines) %||% ".none <- 0"), path, useBytes = TRUE)
}
