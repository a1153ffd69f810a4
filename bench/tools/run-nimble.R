#!/usr/bin/env Rscript
# Fits a case's model.bug with NIMBLE's default samplers, one chain on one core, and prints one line of JSON.
#   run-nimble.R CASE_DIR DRAWS CHAIN.csv
# The chain starts at the last draw of CHAIN.csv, a chain of a pointmass run. Building and compiling are not counted.
# Needs r-nimble and r-posterior, from conda-forge.
suppressMessages(library(nimble))
arg <- commandArgs(TRUE)
dir <- arg[1]
draws <- as.integer(arg[2])

read_data <- function() {
  if (file.exists(table <- file.path(dir, "data.csv"))) return(as.list(read.csv(table)))
  sys.source(file.path(dir, "data.R"), values <- new.env())
  as.list(values)
}

# NIMBLE wraps a truncated law in T(), and takes no length() in the bounds of a loop.
read_code <- function(data) {
  text <- sub("#.*", "", readLines(file.path(dir, "model.bug")))
  text <- sub("~ (.*) T\\((.*)\\)", "~ T(\\1, \\2)", sub("^model", "", text))
  for (name in names(data)) text <- gsub(sprintf("length(%s)", name), length(data[[name]]), text, fixed = TRUE)
  parse(text = text)[[1]]
}

data <- read_data()
code <- read_code(data)
data <- data[setdiff(intersect(names(data), all.vars(code)), "t")]
model <- suppressMessages(nimbleModel(code, constants = data, calculate = FALSE))
unknowns <- model$getNodeNames(stochOnly = TRUE, includeData = FALSE)
start <- tail(read.csv(arg[3], comment.char = "#"), 1)
values(model, unknowns) <- unlist(start[make.names(sub("]", "", gsub("\\[|, ", ".", unknowns), fixed = TRUE))])
invisible(model$calculate())
chain <- suppressMessages({
  compileNimble(model)
  compileNimble(buildMCMC(configureMCMC(model, monitors = unknowns, print = FALSE)), project = model)
})

set.seed(1)
warmup <- max(1000, draws %/% 5)
seconds <- system.time(chain$run(warmup + draws, nburnin = warmup, progressBar = FALSE))[["elapsed"]]
ess <- apply(as.matrix(chain$mvSamples)[, unknowns], 2, posterior::ess_bulk)
rate <- min(ess, na.rm = TRUE) / seconds
cat(sprintf('{"seconds": %g, "worst_parameter_ess_per_s": %g, "worst_state_ess_per_s": %g}\n', seconds, rate, rate))
