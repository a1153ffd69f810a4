\name{install_engine}
\alias{install_engine}
\alias{find_engine}
\title{Install and find the engine}
\description{
  The package runs the \command{pointmass} command, which it does not contain. The command comes in an archive for each platform,
  such as \file{pointmass-0.2.0-win-x64.zip}, and needs nothing else. There is no public download: the script
  \file{packaging/make-archives} in the project's repository builds the archives.
}
\usage{
install_engine(archive)

find_engine()
}
\arguments{
  \item{archive}{The path or URL of an archive. It holds a program that will be run, so take it from a source that you trust.}
}
\details{
  \code{install_engine()} unpacks the archive under \code{tools::R_user_dir("pointmass", "data")}. It replaces an earlier engine
  only after the new one has run. To uninstall, delete that folder.

  \code{find_engine()} takes the first of these:
  \enumerate{
    \item The option \code{pointmass.engine}: the command or its folder.
    \item The environment variable \env{POINTMASS}, likewise.
    \item \command{pointmass} on the \env{PATH}.
    \item The engine that \code{install_engine()} installed.
    \item The .NET tool, in \file{~/.dotnet/tools}.
  }
}
\value{The command's path.}
