# The methods of a NIMBLE model. Each takes the model's state first.

model_methods <- function() {
  list(
    calculate = log_probability, getLogProb = log_probability, simulate = simulate_nodes, getNodeNames = node_names,
    getDependencies = dependencies, getParents = parents, expandNodeNames = expand_nodes, initializeInfo = report_missing,
    plotGraph = plot_graph, setData = declare_data, getCode = function(state) state$code,
    getVarNames = function(state) unique(model_nodes(state)$root),
    setInits = function(state, inits) invisible(set_inits(state, inits)),
    resetData = function(state) {
      state$observed[defined_by(state$code, "~")] <- NULL
      invisible(state$nodes <- state$evaluated <- NULL)
    },
    isData = kind_test("observed"), isStoch = kind_test(c("observed", "unknown")), isDeterm = kind_test("deterministic")
  )
}

# NIMBLE puts a space after each comma.
spaced <- function(names) {
  gsub(",", ", ", names, fixed = TRUE)
}

# The rows of all the scalars of the nodes that these names touch, or of every node.
whole_nodes <- function(state, names = NULL) {
  nodes <- model_nodes(state)
  is_node <- nodes$is_random | nodes$kind == "deterministic"
  which(is_node & (is.null(names) | nodes$node %in% nodes$node[rows_of(state, as.character(names))]))
}

log_probability <- function(state, nodes = NULL) {
  sum(evaluated_nodes(state)$log_density[whole_nodes(state, nodes)])
}

simulate_nodes <- function(state, nodes = NULL, includeData = FALSE) {
  rows <- whole_nodes(state, nodes)
  rows <- rows[model_nodes(state)$kind[rows] %in% c("unknown", if (includeData) "observed")]
  if (length(rows) > 0) {
    set_rows(state, rows, evaluate_model(state, drawn = rows)$value[rows])
  }
  invisible(NULL)
}

# Takes a named list, named values, or the names of variables whose present values are to be data.
declare_data <- function(state, ...) {
  given <- list(...)
  if (is.null(names(given))) {
    given <- if (is.list(given[[1]])) given[[1]] else sapply(unlist(given), get_variable, state = state, simplify = FALSE)
  }
  invisible(set_data(state, given))
}

kind_test <- function(kinds) {
  function(state, nodes) {
    table <- model_nodes(state)[whole_nodes(state, nodes), ]
    table$kind[match(gsub(" ", "", expand_nodes(state, nodes)), table$node)] %in% kinds
  }
}

expand_nodes <- function(state, nodes, returnScalarComponents = FALSE, sort = FALSE) {
  rows <- rows_of(state, nodes)
  name_rows(state, if (sort) base::sort(rows) else rows, returnScalarComponents = returnScalarComponents)
}

name_rows <- function(state, rows, determOnly = FALSE, stochOnly = FALSE, includeData = TRUE, dataOnly = FALSE,
                      includeRHSonly = FALSE, returnScalarComponents = FALSE) {
  kinds <- c(
    if (!stochOnly && !dataOnly) c("deterministic", if (includeRHSonly && !determOnly) "constant"),
    if (!determOnly) c(if (!dataOnly) "unknown", if (includeData) "observed")
  )
  nodes <- model_nodes(state)[rows, ]
  spaced(unique(nodes[[if (returnScalarComponents) "variable" else "node"]][nodes$kind %in% kinds]))
}

node_names <- function(state, ..., topOnly = FALSE, latentOnly = FALSE, endOnly = FALSE) {
  nodes <- model_nodes(state)
  is_chosen <- rep(TRUE, nrow(nodes))
  if (topOnly || latentOnly || endOnly) {
    is_top <- !follows_random(nodes)
    is_end <- !follows_random(nodes, upwards = TRUE)
    is_chosen <- (is_top | !topOnly) & (is_end | !endOnly) & (!(is_top | is_end) | !latentOnly)
  }
  name_rows(state, which(is_chosen), ...)
}

dependencies <- function(state, nodes, omit = character(), self = TRUE, downstream = FALSE, ...) {
  relatives(state, nodes, node_edges(model_nodes(state)), omit, self, if (downstream) "all" else "computed", ...)
}

parents <- function(state, nodes, omit = character(), self = FALSE, upstream = FALSE, immediateOnly = FALSE, ...) {
  through <- if (immediateOnly) "none" else if (upstream) "all" else "computed"
  relatives(state, nodes, rev(node_edges(model_nodes(state))), omit, self, through, ...)
}

relatives <- function(state, names, edges, omit, self, through, ...) {
  nodes <- model_nodes(state)
  start <- nodes$node[rows_of(state, names)]
  omitted <- nodes$node[rows_of(state, omit)]
  passable <- switch(through, all = nodes$node, computed = nodes$node[!nodes$is_random], none = character())
  found <- reach(start, edges[[1]], edges[[2]], setdiff(passable, omitted))
  found <- setdiff(if (self) c(start, found) else setdiff(found, start), omitted)
  rows <- which(nodes$node %in% found)
  name_rows(state, rows[order(match(nodes$node[rows], found))], ...)
}

report_missing <- function(state, stochasticLogProbs = FALSE) {
  nodes <- evaluated_nodes(state)
  lacking <- unique(nodes$root[nodes$kind != "undefined" & !is.finite(nodes$value)])
  if (length(lacking) == 0) {
    message("Every variable has a value.")
  } else {
    message("These variables lack some values: ", toString(lacking), ". A fit finds its own.")
  }
}

# Each node lies one row below its lowest parent. Random nodes are bold, and observed ones grey.
plot_graph <- function(state) {
  nodes <- model_nodes(state)[whole_nodes(state), ]
  edges <- node_edges(nodes)
  nodes <- nodes[!duplicated(nodes$node), ]
  from <- match(edges$from, nodes$node)
  to <- match(edges$to, nodes$node)
  depth <- numeric(nrow(nodes))
  for (pass in seq_along(depth)) {
    is_high <- depth[to] <= depth[from]
    if (!any(is_high)) break
    depth[to[is_high]] <- depth[from[is_high]] + 1
  }
  across <- stats::ave(depth, depth, FUN = function(row) (seq_along(row) - 0.5) / length(row))
  graphics::plot(across, -depth, type = "n", axes = FALSE, ann = FALSE, xlim = 0:1, ylim = c(-max(depth) - 0.2, 0.2))
  graphics::arrows(across[from], -depth[from] - 0.1, across[to], -depth[to] + 0.1, length = 0.08)
  graphics::text(across, -depth, nodes$node, font = 1 + nodes$is_random, col = ifelse(nodes$kind == "observed", "grey45", 1))
}
