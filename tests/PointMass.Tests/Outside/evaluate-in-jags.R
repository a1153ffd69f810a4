# Usage: evaluate-in-jags.R "n=4; M=2x2:1,0,0,1" "a <- ..." ...
# Prints the elements of a for each statement, as JAGS computes them.
suppressMessages(library(rjags))
arguments <- commandArgs(trailingOnly = TRUE)

numbers <- function(text) as.numeric(strsplit(text, "[,x]")[[1]])
data <- list()
for (parts in strsplit(strsplit(arguments[1], "; ")[[1]], "[=:]")) {
  data[[parts[1]]] <- if (length(parts) == 3) array(numbers(parts[3]), numbers(parts[2])) else numbers(parts[2])
}

for (statement in arguments[-1]) {
  text <- paste("model { unused ~ dnorm(0, 1)\n", statement, "}")
  model <- suppressWarnings(jags.model(textConnection(text), data, n.adapt = 0, quiet = TRUE))
  cat(paste(round(jags.samples(model, "a", 1, progress.bar = "none")$a, 9), collapse = ","), "\n")
}
