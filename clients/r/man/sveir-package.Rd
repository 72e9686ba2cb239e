\name{sveir-package}
\alias{sveir-package}
\alias{sveir}
\alias{sveir_tool}
\docType{package}
\title{Simulate vaccination policies}
\description{
Starts the \command{sveir} tool, with a function for each of its commands, and gives its tables as data frames. Begin with
\code{\link{sveir_run}}. The tool's manual describes scenarios, options and columns.

\code{sveir_tool} gives the program that is started: the one that the environment variable \env{SVEIR} names, or else \command{sveir} on the
\env{PATH}.
}
\usage{
sveir_tool()
}
\section{Options}{
Each named argument is the tool's option of that name.

\tabular{ll}{
\code{part_points = 64} \tab \code{--part-points 64} \cr
\code{deterministic = TRUE} \tab \code{--deterministic} \cr
\code{policy = c("a", "b")} \tab \code{--policy a --policy b} \cr
\code{set = list(uptake = c(0, 0.5))} \tab \code{--set "uptake=[0, 0.5]"} \cr
\code{vary = list(rt = c(1.2, 1.4))} \tab \code{--vary rt=1.2,1.4} \cr
\code{vary = list(rt = "1:1.6")} \tab \code{--vary rt=1:1.6} \cr
\code{seed = NULL} \tab nothing
}

A data frame, a matrix or a \pkg{posterior} draws object can stand wherever the tool takes a file: \code{observed = deaths},
\code{set = list(contacts = polymod)}, \code{population = list(file = people, scale = 1000)} or \code{data = list("cases.csv" = cases)}.
}
\section{Errors}{
A command that fails signals a condition of class \code{sveir_error}, with the tool's message. Bad input also has the class
\code{sveir_input_error}. If the command stored a result all the same, as a fit that did not converge does, that is the condition's
\code{result}. An interrupt stops the tool.
}
\examples{
try(sveir_tool())
}
