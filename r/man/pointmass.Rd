\name{pointmass}
\alias{pointmass}
\alias{pointmass-package}
\alias{resume_fit}
\alias{update.pointmass_fit}
\alias{verdict}
\title{Fit a BUGS model}
\description{
  \code{pointmass()} fits a model with no tuning and no starting values. \code{update()} extends a fit or adds new data to it,
  and \code{resume_fit()} finishes or opens the run in a folder. For scripts written for JAGS, see \code{\link{jags}},
  \code{\link{r2jags}} and \code{\link{jags.model}}. All of them need the engine: see \code{\link{install_engine}}.
}
\usage{
pointmass(model, data, monitor = NULL, inits = NULL, chains = 4, draws = 1000,
          warmup = NULL, thin = 1, until_ess = NULL, seed = NULL,
          threads = getOption("pointmass.threads"), out = NULL,
          overwrite = FALSE, flags = character(), quiet = FALSE,
          by = NULL, long = NULL, join = NULL, prior_only = FALSE)

\method{update}{pointmass_fit}(object, draws = NULL,
       threads = getOption("pointmass.threads"), quiet = FALSE, ...,
       newdata = NULL, out = NULL, overwrite = FALSE, seed = NULL, long = NULL)

resume_fit(folder, draws = NULL, threads = getOption("pointmass.threads"),
           quiet = FALSE)

verdict(fit)
}
\arguments{
  \item{model}{A file's path, the model's text, a connection, a function whose body is the model, or quoted NIMBLE code.}
  \item{data}{A named list, a data frame, a list of data frames, an environment, or the paths of data files. A data frame is
    read as a file's table is, and the order of its times is checked. Dates, the times of a \code{ts}, names and levels label the
    results, and arrays that have the same names in another order are matched by them. A factor gives its codes, as does text with
    which the model subscripts. A path with a name, as in \code{c(y = "counts.csv")}, is read as one matrix.}
  \item{newdata}{The new rows, or all rows, in any form that \code{data} takes. Values at fitted times replace the fitted ones.
    The result is a new fit of all the data, with the old one's settings, and the old one is not changed. It may also be given as
    the second argument. For fits with \code{by}, it needs that column.}
  \item{prior_only}{Whether to leave the observations out and draw them too, to see what data the priors expect.}
  \item{by}{A column. Each of its values gets a fit of its own.}
  \item{long}{Arrays to make from a long table, such as \code{"count[site,year]"}.}
  \item{join}{Columns by which to align several tables, such as \code{"year"} or \code{"site,year"}.}
  \item{monitor}{What to keep, such as \code{c("sigma", "x[2:3]", "deviance")}. By default, and for \code{"*"}, every stochastic
    unknown and every scalar deterministic node.}
  \item{inits}{Starting values: a named list, one such list for each chain, or a function that gives one.}
  \item{chains}{The number of chains.}
  \item{draws}{The draws to keep of each chain. Unless this, \code{thin} or \code{until_ess} is given, a rough fit goes on
    for up to eight times the iterations, and thins them. For \code{update()} and \code{resume_fit()}, the earlier ones count.
    Without \code{newdata}, by default \code{update()} goes to as many as the verdict asks for, or else to twice as many.}
  \item{warmup}{Iterations of each chain for tuning. By default the sampler chooses.}
  \item{thin}{Iterations for each draw kept.}
  \item{until_ess}{Go on until the chains agree and every effective sample size is at least this.}
  \item{seed}{Fixes the draws. By default it comes from R's generator, so \code{set.seed()} decides. With \code{newdata}
    it is by default the old fit's.}
  \item{threads}{The most threads to use; by default one a processor. The draws do not depend on it.}
  \item{out, folder}{The run's folder. By default it is temporary, and is deleted when the fit is no longer in memory.}
  \item{overwrite}{Whether to replace a run that is in \code{out}.}
  \item{flags}{Further arguments of \command{pointmass fit}, such as \code{c("--sampler", "pgas")}.}
  \item{quiet}{Whether to hide progress.}
  \item{object}{A result of \code{pointmass()}.}
  \item{fit}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}.}
  \item{...}{Not used. Any such argument gets a warning, and \code{data} an error.}
}
\value{
  A fit is a list of \code{draws} (an array of iterations, chains and columns), \code{summary} (a data frame
  with means, quantiles,
  rank-normalised R-hats, effective sample sizes, and any times and labels), \code{verdict}, \code{seed} and \code{folder}.
  With \code{by}, the result is a list of fits, named by their groups, which \code{summary()}, \code{update()},
  \code{forecast()} and the checks take whole.

  A verdict is a list of \code{trust} (\code{"good"}, \code{"rough"} or \code{"unreliable"}), \code{headline}, \code{findings},
  \code{advice} and \code{suggested_draws}.
}
\section{Conditions}{
  \describe{
    \item{\code{pointmass_input_error}}{The model, the data or an argument is wrong. If the engine says so, the field
      \code{code} has its kind, and \code{file} and \code{line} any place.}
    \item{\code{pointmass_model_error}}{An input error at a place in the model, with the fields \code{file}, \code{line} and
      \code{column}.}
    \item{\code{pointmass_engine_error}}{The engine is missing, too old, or has failed.}
    \item{\code{pointmass_verdict_warning}}{The verdict is not good.}
  }
  Each is also a \code{pointmass_error} or a \code{pointmass_warning}. An interrupt stops the engine; if the fit had \code{out},
  \code{resume_fit()} finishes it with the draws of an unbroken run.
}
\seealso{\code{\link{residual_checks}}, \code{\link{hindcast}},
  \code{\link{forecast.pointmass}}, \code{\link{as.array.pointmass}}, \code{\link{traceplot}}}
\examples{
model <- "model {
  sd_level ~ dunif(0, 500)
  sd_obs ~ dunif(0, 500)
  x[1] ~ dnorm(1000, 1.0E-6)
  for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(sd_level, -2)) }
  for (t in 1:length(y)) { y[t] ~ dnorm(x[t], pow(sd_obs, -2)) }
}"
if (!inherits(try(find_engine(), silent = TRUE), "try-error")) {
  fit <- pointmass(model, list(y = Nile))
  print(fit)
  forecast(fit, steps = 3)
}
}
