\name{sveir_devices}
\alias{sveir_devices}
\alias{sveir_bench}
\title{Test and time the back ends}
\description{
\code{sveir_devices} tests each device against the CPU, and lists what is usable. \code{sveir_bench} times one job on each back end, and
checks that they agree.
}
\usage{
sveir_devices(quiet = FALSE)
sveir_bench(..., quiet = FALSE)
}
\arguments{
\item{...}{The command's options, such as \code{backend} and \code{threads}; see \link{sveir-package}.}
\item{quiet}{Whether to show no notes.}
}
\value{
\code{sveir_devices} gives a data frame, and \code{sveir_bench} a list.
}
\examples{
\dontrun{
sveir_devices()
sveir_bench(backend = "simd")
}
}
