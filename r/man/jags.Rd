\name{jags}
\alias{jags}
\alias{jagsUI}
\alias{jags.basic}
\alias{autojags}
\alias{update.pointmass}
\alias{update.pointmass_basic}
\alias{print.pointmass}
\alias{summary.pointmass}
\alias{jags.View}
\title{Run a script written for jagsUI}
\description{These take the arguments of their namesakes in the package jagsUI, and give results of the same shape.}
\usage{
jags(data, inits = NULL, parameters.to.save, model.file, n.chains,
     n.adapt = NULL, n.iter, n.burnin = 0, n.thin = 1, modules = "glm",
     factories = NULL, parallel = FALSE, n.cores = NULL, DIC = TRUE,
     store.data = FALSE, codaOnly = FALSE, seed = NULL, bugs.format = FALSE,
     verbose = TRUE)

jags.basic(data, inits = NULL, parameters.to.save, model.file, n.chains,
           n.adapt = NULL, n.iter, n.burnin = 0, n.thin = 1, modules = "glm",
           factories = NULL, parallel = FALSE, n.cores = NULL, DIC = TRUE,
           seed = NULL, save.model = FALSE, verbose = TRUE)

autojags(data, inits = NULL, parameters.to.save, model.file, n.chains,
         n.adapt = NULL, iter.increment = 1000, n.burnin = 0, n.thin = 1,
         save.all.iter = FALSE, modules = "glm", factories = NULL,
         parallel = FALSE, n.cores = NULL, DIC = TRUE, store.data = FALSE,
         codaOnly = FALSE, seed = NULL, bugs.format = FALSE, Rhat.limit = 1.1,
         max.iter = 100000, verbose = TRUE)

\method{update}{pointmass}(object, parameters.to.save = NULL, n.adapt = NULL, n.iter,
       n.thin = NULL, modules = "glm", factories = NULL, DIC = NULL,
       codaOnly = FALSE, verbose = TRUE, ...)

\method{print}{pointmass}(x, digits = 3, ...)

jags.View(x, title = "Summary", digits = 3)
}
\arguments{
  \item{data}{A named list of numbers and arrays. A data frame in it becomes a matrix, and a factor is an error.}
  \item{inits}{A function that gives a named list, or one such list for each chain. \code{NA} leaves an element to the sampler.}
  \item{parameters.to.save}{Variables, or parts of them such as \code{"x[2:3]"}. A name that the model lacks only warns.}
  \item{model.file}{The model, in any form that \code{\link{pointmass}} takes.}
  \item{n.chains}{The number of chains.}
  \item{n.iter, n.burnin, n.thin}{Each chain gives \code{floor((n.iter - n.burnin) / n.thin)} draws. See the details.}
  \item{n.adapt}{Affects only how the draws are numbered.}
  \item{modules, factories, ...}{Ignored.}
  \item{parallel, n.cores}{All processors are used, unless \code{parallel} is true and \code{n.cores} limits them, or the option
    \code{pointmass.threads} does.}
  \item{DIC}{Whether to monitor the deviance, and give \code{pD} and \code{DIC}.}
  \item{store.data}{Whether the result has the fields \code{inits} and \code{data}.}
  \item{codaOnly}{Variables that are summarised by their mean only.}
  \item{seed}{If given, it is passed to \code{set.seed()}, which decides the draws.}
  \item{bugs.format}{Whether printing shows the quartiles in place of \code{overlap0} and \code{f}.}
  \item{verbose}{Whether to show progress.}
  \item{save.model}{Whether to give a list of \code{samples} and \code{model}, which \code{update()} takes.}
  \item{iter.increment, Rhat.limit, max.iter}{Rounds of \code{iter.increment} iterations go on until no R-hat is above the limit,
    or \code{max.iter} is reached.}
  \item{save.all.iter}{Whether to keep the draws of every round, and not only the last.}
  \item{object, x}{A result of \code{jags()} or \code{autojags()}.}
  \item{digits}{Decimal places.}
  \item{title}{The title of the viewer's window.}
}
\details{
  The number of draws is the script's, but the sampler chooses its own warm-up, and starts without thinning. While the
  \code{\link{verdict}} asks for more draws, the chains run on and are thinned to the same number, by at most \code{n.thin} and at
  most the option \code{pointmass.max_thin} (20). The verdict is on all iterations after warm-up, and is a warning unless it is
  good. \code{mcmc.info} and the numbering of \code{samples} repeat the script's settings; printing shows the sampler's.

  \code{update()} gives only the new draws; an argument that is \code{NULL} keeps its earlier value. It goes on with the same
  chains, unless the monitors have changed or the fit comes from another R session. Then it warms up new chains.

  The deviance is minus twice the log density of the observed nodes given their parents. For each chain \code{pD} is half its
  variance and \code{DIC} is its mean plus \code{pD}; both are averaged over the chains.
}
\value{
  \code{jags.basic()} gives an \code{mcmc.list}. The others give a list of class \code{c("pointmass", "jagsUI")}:
  \item{sims.list}{Each variable's draws, with the chains stacked: a vector, or an array whose first subscript is the draw.}
  \item{mean, sd, q2.5, q25, q50, q75, q97.5}{Each variable's statistic, in the variable's shape.}
  \item{overlap0, f}{Whether the 95\% interval holds 0, and the share of draws with the sign of the mean.}
  \item{Rhat, n.eff}{Gelman and Rubin's diagnostics, which only compare the chains.}
  \item{pD, DIC}{See the details.}
  \item{summary}{A matrix of those statistics, which \code{summary()} also gives.}
  \item{samples}{An \code{mcmc.list}.}
  \item{model}{A model that \code{\link{coda.samples}} takes.}
  \item{modfile, parameters, mcmc.info, run.date, parallel, bugs.format, calc.DIC}{The call's settings and times.}
}
\examples{
model <- "model {
  p ~ dbeta(1, 1)
  for (i in 1:length(y)) { y[i] ~ dbin(p, 10) }
}"
if (!inherits(try(find_engine(), silent = TRUE), "try-error")) {
  out <- jags(list(y = c(3, 5, 4)), NULL, "p", textConnection(model),
              n.chains = 3, n.iter = 11000, n.burnin = 1000, n.thin = 10)
  out$mean$p
}
}
