# Reads a run with rstan, posterior and coda, and prints how far each is from the run's summary.csv.
#   Rscript read-run.R RUN
suppressMessages(library(posterior))
invisible(loadNamespace("rstan"))
options(warn = 2)
run <- commandArgs(TRUE)[1]
ours <- read.csv(file.path(run, "summary.csv"), row.names = 1)[1:11]
report <- function(reader, draws, names = rownames(ours)) {
  theirs <- suppressWarnings(t(sapply(names, function(name) {
    x <- extract_variable_matrix(draws, name)
    c(mean(x), sd(x), mcse_mean(x), quantile2(x, c(0.025, 0.25, 0.5, 0.75, 0.975)), rhat(x), ess_bulk(x), ess_tail(x))
  })))
  stopifnot(all(is.na(theirs) == is.na(ours)))
  cat(reader, length(names), max(abs(theirs - ours) / pmax(abs(theirs), 1e-6), na.rm = TRUE), "\n")
}

# rstan rightly warns of elements that the model does not define. Any other warning is a failure.
fit <- withCallingHandlers(rstan::read_stan_csv(Sys.glob(file.path(run, "chain-*.csv"))),
  warning = function(w) if (grepl("undefined values", conditionMessage(w))) invokeRestart("muffleWarning"))
report("rstan", as_draws_array(as.array(fit)), gsub(".", "_", rownames(ours), fixed = TRUE))
report("posterior", as_draws_df(read.csv(file.path(run, "draws.csv"), check.names = FALSE)))
chains <- lapply(Sys.glob(file.path(run, "coda", "CODAchain*.txt")), coda::read.coda, file.path(run, "coda", "CODAindex.txt"), quiet = TRUE)
report("coda", as_draws_array(coda::mcmc.list(chains)))
