\name{nimbleModel}
\alias{nimbleModel}
\alias{nimbleCode}
\alias{values}
\alias{values<-}
\title{Make a model as NIMBLE does}
\description{
  A model holds its code, its data and a value for any unknown. It is first checked when it is used.
}
\usage{
nimbleCode(code)

nimbleModel(code, constants = list(), data = list(), inits = list(),
            dimensions = list(), returnDef = FALSE, where = globalenv(),
            debug = FALSE, check = FALSE, calculate = TRUE, name = NULL,
            buildDerivs = FALSE, userEnv = parent.frame())

values(model, nodes)

values(model, nodes) <- value
}
\arguments{
  \item{code}{The model's statements, in braces; for \code{nimbleModel()}, the result of \code{nimbleCode()}.}
  \item{constants, data}{Named lists, which are not told apart.}
  \item{inits}{A named list of starting values. A variable that the model only reads may be given here too.}
  \item{dimensions}{The extents of variables that nothing else gives.}
  \item{userEnv}{Where to look for the model's functions, and for the variables that its \code{if}s test.}
  \item{returnDef, debug}{Ignored, with a warning.}
  \item{where, check, calculate, name, buildDerivs}{These steer NIMBLE's compiler, and have no effect.}
  \item{model}{A result of \code{nimbleModel()}.}
  \item{nodes}{Names such as \code{"x"} and \code{"m[1, 2:3]"}.}
  \item{value}{A value for each of their scalars.}
}
\value{
  A model, whose variables can be read and set as in \code{model$x} and \code{model[["x[2]"]]}. Computed nodes are always up to
  date. Its methods are \code{calculate}, \code{getLogProb}, \code{simulate}, \code{setData}, \code{resetData}, \code{setInits},
  \code{getNodeNames}, \code{getVarNames}, \code{expandNodeNames}, \code{getDependencies}, \code{getParents}, \code{isData},
  \code{isStoch}, \code{isDeterm}, \code{getCode}, \code{initializeInfo} and \code{plotGraph}. After a change each starts the
  engine, so they are for looking at a model, not for a sampler of your own.
}
