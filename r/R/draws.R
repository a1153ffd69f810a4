# Reads the engine's draws, and reshapes them. Draws are held as an array of iterations x chains x columns.

# The draws numbered `kept` of each chain, from the engine's binary export. Like rjags, it leaves out columns that have NA.
# `choose` is told the names of the columns, and says which are wanted.
read_draws <- function(run, kept = seq_len(run$draws), keep_undefined = FALSE, choose = nzchar) {
  paths <- file.path(run$folder, c("draws.names.txt", "draws.npy"))
  columns <- readLines(paths[1], encoding = "UTF-8")
  connection <- file(paths[2], "rb")
  on.exit({
    close(connection)
    unlink(paths)
  })
  header <- rawToChar(readBin(connection, "raw", 128)[-(1:10)])
  shape <- as.integer(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ",")[[1]])
  rows <- as.vector(outer(kept, shape[1] * (seq_len(shape[2]) - 1), "+"))
  # A column at a time, so that draws which are thinned away never fill the memory.
  chosen <- columns != "lp__" & choose(columns)
  values <- lapply(chosen, function(is_chosen) {
    all <- readBin(connection, "double", shape[1] * shape[2], endian = "little")
    if (!is_chosen) NULL else if (length(rows) == length(all)) all else all[rows]
  })
  wanted <- chosen & (keep_undefined | !vapply(values, anyNA, NA))
  if (!any(wanted)) {
    abort("Every monitored value is undefined in some draw, so there is nothing to return.")
  }
  draws <- unlist(values[wanted])
  dim(draws) <- c(length(kept), shape[2], sum(wanted))
  dimnames(draws) <- list(NULL, NULL, columns[wanted])
  draws
}

# A table of draws that the engine wrote as CSV, with the columns .chain and .iteration first.
read_draw_table <- function(path, kept = NULL) {
  columns <- scan(path, "", sep = ",", quote = "\"", nlines = 1, quiet = TRUE, encoding = "UTF-8")
  table <- matrix(scan(path, sep = ",", skip = 1, quiet = TRUE), ncol = length(columns), byrow = TRUE)
  rows <- order(table[, 1], table[, 2])
  if (!is.null(kept)) {
    rows <- rows[table[rows, 2] %in% kept]
  }
  chains <- max(table[, 1])
  array(table[rows, -(1:2)], c(length(rows) / chains, chains, length(columns) - 2), list(NULL, NULL, columns[-(1:2)]))
}

column_names <- function(draws) {
  dimnames(draws)[[3]]
}

# One column, as a matrix with a column for each chain. Taking it as a range is several times faster than draws[, , column].
chains_of <- function(draws, column) {
  size <- as.double(nrow(draws)) * ncol(draws)
  chains <- draws[((column - 1) * size + 1):(column * size)]
  dim(chains) <- dim(draws)[1:2]
  chains
}

variable_of <- function(columns) {
  trimws(sub("\\[.*", "", columns))
}

# The numbers of each variable's columns, in the order of the variables' first columns.
columns_by_variable <- function(columns) {
  variables <- variable_of(columns)
  split(seq_along(columns), factor(variables, unique(variables)))
}

# A row of subscripts for each of one variable's columns. A scalar has no subscripts.
subscripts_of <- function(columns) {
  numbers <- strsplit(gsub("^[^[]*\\[?|\\]$", "", columns), ",", fixed = TRUE)
  matrix(as.integer(unlist(numbers)), nrow = length(columns), byrow = TRUE)
}

# The shape of one variable, by the largest subscripts present, and each column's position in an array of that shape.
layout_of <- function(columns) {
  subscripts <- subscripts_of(columns)
  if (ncol(subscripts) == 0) {
    return(list(dim = 1L, at = 1))
  }
  extents <- apply(subscripts, 2, max)
  list(dim = extents, at = drop((subscripts - 1) %*% cumprod(c(1, extents[-length(extents)]))) + 1)
}

# Puts one value for each column into an array of the variable's shape, with NA in the holes.
shape_values <- function(values, layout) {
  shaped <- array(NA, layout$dim)
  shaped[layout$at] <- values
  shaped
}

# The same for the columns `at` of stacked draws. The draw comes first among the subscripts.
shape_draws <- function(stacked, at, layout) {
  shaped <- stacked[, as.integer(shape_values(at, layout))]
  dim(shaped) <- c(nrow(stacked), layout$dim)
  shaped
}

# JAGS's order, which is that of the C locale: capitals first.
sort_variables <- function(draws) {
  draws[, , order(variable_of(column_names(draws)), method = "radix"), drop = FALSE]
}

append_draws <- function(earlier, later) {
  columns <- intersect(column_names(earlier), column_names(later))
  joined <- rbind(matrix(earlier[, , columns], nrow(earlier)), matrix(later[, , columns], nrow(later)))
  array(joined, c(nrow(joined), ncol(later), length(columns)), list(NULL, NULL, columns))
}

as_mcmc_list <- function(draws, start = 1, thin = 1) {
  stacked <- stack_chains(draws)
  mcmc.list(lapply(seq_len(ncol(draws)), function(chain) {
    mcmc(stacked[(chain - 1) * nrow(draws) + seq_len(nrow(draws)), , drop = FALSE], start = start, thin = thin)
  }))
}

from_mcmc_list <- function(samples) {
  draws <- array(NA_real_, c(nrow(samples[[1]]), length(samples), ncol(samples[[1]])), list(NULL, NULL, colnames(samples[[1]])))
  for (chain in seq_along(samples)) {
    draws[, chain, ] <- samples[[chain]]
  }
  draws
}

stack_chains <- function(draws) {
  structure(draws, dim = c(nrow(draws) * ncol(draws), dim(draws)[3]), dimnames = list(NULL, column_names(draws)))
}

# A named list of arrays for each chain, as starting values are written.
last_values <- function(draws) {
  variables <- columns_by_variable(column_names(draws))
  layouts <- lapply(variables, function(at) layout_of(column_names(draws)[at]))
  lapply(seq_len(ncol(draws)), function(chain) {
    Map(variables, layouts, f = function(at, layout) {
      shaped <- shape_values(draws[nrow(draws), chain, at], layout)
      if (length(layout$dim) == 1) as.vector(shaped) else shaped
    })
  })
}
