\name{nimbleFunction}
\alias{nimbleFunction}
\alias{nimbleRcall}
\alias{registerDistributions}
\alias{deregisterDistributions}
\title{Write a function or a law for a model}
\description{
  A model that calls such a function gets its code inlined. One whose name starts with \code{d}, whose first argument is \code{x}
  and whose last is \code{log} is a law, and its partner with \code{r} draws from it. What cannot be inlined is refused with the
  line and the reason.
}
\usage{
nimbleFunction(setup = NULL, run = function() NULL, methods = list(),
               globalSetup = NULL, contains = NULL, buildDerivs = list(),
               name = NA, check = TRUE, where = parent.frame())

nimbleRcall(prototype, returnType, Rfun, where = parent.frame())

registerDistributions(distributionsInput, userEnv = parent.frame(),
                      verbose = FALSE)

deregisterDistributions(distributionsNames, userEnv = parent.frame(),
                        warn = TRUE)
}
\arguments{
  \item{run}{The function, whose arguments have types such as \code{double(1)}.}
  \item{setup, methods, globalSetup, contains}{A function with these, such as a sampler, may be defined but cannot be run.}
  \item{where}{Where to look for the functions that it calls.}
  \item{prototype}{A function whose arguments give the types.}
  \item{Rfun}{The name of an R function. Its code must be such as \code{run} could have.}
  \item{distributionsInput}{For each law a list, of which \code{discrete}, \code{range}, \code{BUGSdist} and \code{Rdist} count.}
  \item{distributionsNames}{The laws to forget.}
  \item{buildDerivs, name, check, returnType, userEnv, verbose, warn}{These steer NIMBLE's compiler, and have no effect.}
}
\value{A function that can also be called in R.}
\examples{
lifespan <- nimbleFunction(run = function(survival = double(0)) {
  returnType(double(0))
  return(-1 / log(survival))
})
lifespan(0.8)
}
