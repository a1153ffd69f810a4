# The engine's tables of a model's scalars and of a run's information criteria.

# A row for each scalar, in each variable's column-major order. With `seed`, the unknowns are drawn from their laws.
list_nodes <- function(source, data, seed = NULL) {
  inputs <- temporary_path()
  output <- temporary_path()
  on.exit(unlink(c(inputs, output), recursive = TRUE))
  files <- write_problem(list(source = source, data = data), inputs, with_inits = FALSE)
  run_engine(c("nodes", files, as_flags(draw = seed)), inputs, output)
  types <- c("character", "character", "character", "numeric", "numeric", "character")
  nodes <- utils::read.csv(output, colClasses = types, encoding = "UTF-8")
  nodes$root <- variable_of(nodes$variable)
  nodes$is_random <- nodes$kind %in% c("observed", "unknown")
  nodes
}

# Puts a value for each of one variable's scalars into its shape.
shape_variable <- function(values, scalars) {
  extents <- subscripts_of(scalars[length(scalars)])
  if (length(extents) > 1) array(values, c(extents)) else values
}

node_edges <- function(nodes) {
  parents <- strsplit(nodes$parents, " ", fixed = TRUE)
  list(from = as.character(unlist(parents)), to = rep(nodes$node, lengths(parents)))
}

# The nodes that lie one edge or more from `start`, by paths that go on only from the nodes `through`.
reach <- function(start, from, to, through) {
  found <- character()
  while (length(start) > 0) {
    step <- setdiff(to[from %in% start], found)
    found <- c(found, step)
    start <- step[step %in% through]
  }
  found
}

# For each row, whether a random node lies above it; with `upwards`, below it.
follows_random <- function(nodes, upwards = FALSE) {
  edges <- node_edges(nodes)
  ends <- if (upwards) rev(edges) else edges
  nodes$node %in% reach(nodes$node[nodes$is_random], ends[[1]], ends[[2]], nodes$node[!nodes$is_random])
}

# A row for each observation. The run must have kept every unknown.
criteria_of <- function(run) {
  run_engine(c("criteria", run$folder))
  utils::read.csv(file.path(run$folder, "criteria.csv"), encoding = "UTF-8", colClasses = c("character", rep("numeric", 5)))
}
