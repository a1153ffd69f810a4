\name{nimbleMCMC}
\alias{nimbleMCMC}
\alias{configureMCMC}
\alias{configureRJ}
\alias{buildMCMC}
\alias{compileNimble}
\alias{runMCMC}
\alias{samplesSummary}
\alias{calculateWAIC}
\alias{nimbleOptions}
\alias{getNimbleOption}
\title{Run a script written for NIMBLE}
\description{
  These take their namesakes' arguments, and give draws, summaries and WAIC in the same shapes. Nothing needs a C++ compiler, so
  \code{compileNimble()} gives back what it is given. A choice of samplers is accepted, and ignored with one message.
}
\usage{
nimbleMCMC(code, constants = list(), data = list(), inits, dimensions = list(),
           model, monitors, thin = 1, niter = 10000, nburnin = 0, nchains = 1,
           check = TRUE, setSeed = FALSE,
           progressBar = getNimbleOption("MCMCprogressBar"), samples = TRUE,
           samplesAsCodaMCMC = FALSE, summary = FALSE, WAIC = FALSE,
           userEnv = parent.frame(), ...)

configureMCMC(model, nodes, control = list(), monitors, thin = 1,
              monitors2 = character(), thin2 = 1, useConjugacy = TRUE,
              onlyRW = FALSE, onlySlice = FALSE,
              multivariateNodesAsScalars = FALSE,
              enableWAIC = getNimbleOption("MCMCenableWAIC"),
              controlWAIC = list(), print = FALSE, autoBlock = FALSE, ...)

configureRJ(conf, targetNodes, indicatorNodes = NULL, priorProb = NULL,
            control = list())

buildMCMC(conf, print, ...)

compileNimble(..., project, dirName = NULL, projectName = "", control = list(),
              resetFunctions = FALSE, showCompilerOutput = FALSE)

runMCMC(mcmc, niter = 10000, nburnin = 0, thin, thin2, nchains = 1, inits,
        setSeed = FALSE, progressBar = getNimbleOption("MCMCprogressBar"),
        samples = TRUE, samplesAsCodaMCMC = FALSE, summary = FALSE,
        WAIC = FALSE, ...)

samplesSummary(samples, round)

calculateWAIC(mcmc, model, nburnin = 0, thin = 1)

nimbleOptions(...)

getNimbleOption(x)
}
\arguments{
  \item{code, constants, data, dimensions, userEnv}{As for \code{\link{nimbleModel}}.}
  \item{inits}{A named list, one for each chain, or a function that gives one. None are needed. If they cannot be used, the chains
    find their own, and a message says so.}
  \item{model}{A result of \code{nimbleModel()}.}
  \item{monitors, monitors2}{The variables to keep. By default, those with an unknown that depends on no other.}
  \item{niter, nburnin, thin, thin2}{Each chain gives \code{floor((niter - nburnin) / thin)} draws, all from after the sampler's
    own warm-up. The thinning is a limit, as for \code{\link{jags}}.}
  \item{nchains}{The number of chains.}
  \item{setSeed}{\code{TRUE}, or a number for each chain, to repeat a run. Otherwise \code{set.seed()} decides the draws.}
  \item{progressBar}{Whether to show progress.}
  \item{samples}{Whether to give the draws. For \code{samplesSummary()}, a matrix of them.}
  \item{samplesAsCodaMCMC, summary, WAIC}{Whether to give the draws in coda's classes, their summaries, and WAIC.}
  \item{enableWAIC}{Whether the run keeps what WAIC needs. If not, asking for it afterwards fits the model again.}
  \item{controlWAIC}{WAIC is for single observations given their parents. Groups and marginal forms are refused.}
  \item{conf}{A result of \code{configureMCMC()}, or for \code{buildMCMC()} a model.}
  \item{targetNodes, indicatorNodes}{Coefficients, and the indicators that multiply them. A coefficient's draw is 0 where its
    indicator's is.}
  \item{priorProb}{Not supported: write indicators into the model.}
  \item{mcmc}{A result of \code{buildMCMC()}.}
  \item{round}{The number of decimal places.}
  \item{x}{The name of an option. Only \code{MCMCprogressBar} and \code{MCMCenableWAIC} have an effect.}
  \item{nodes, control, useConjugacy, onlyRW, onlySlice, multivariateNodesAsScalars, autoBlock}{A choice of samplers.}
  \item{check, print, project, dirName, projectName, resetFunctions, showCompilerOutput}{These steer NIMBLE's compiler and its
    messages, and have no effect.}
  \item{...}{The objects to compile, the options to set, or for \code{buildMCMC()} of a model the arguments of
    \code{configureMCMC()}. Others are ignored, with a warning.}
}
\value{
  The parts asked for among \code{samples}, \code{samples2}, \code{summary} and \code{WAIC}, or the one part alone. Draws are a
  matrix, or with several chains a list of them.

  A configuration has the methods \code{addMonitors}, \code{setMonitors}, \code{getMonitors} and \code{setThin}, each also with a
  2, \code{resetMonitors}, \code{printMonitors}, and those for samplers. An MCMC has \code{run}, \code{mvSamples},
  \code{mvSamples2}, \code{getWAIC} and \code{getWAICdetails}.
}
