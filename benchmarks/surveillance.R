# Runs R's `surveillance` for benchmarks/aberrations.py.
#   Rscript surveillance.R COUNTS.csv RESULTS.csv YEARS
# COUNTS.csv has `date` and a column for each series. A column `population:NAME` makes that an offset of NAME.
suppressMessages(library(surveillance))
given <- commandArgs(trailingOnly = TRUE)
counts <- read.csv(given[1], check.names = FALSE)
years <- as.integer(given[3])
results <- list()
for (name in grep("^(date$|population:)", names(counts), invert = TRUE, value = TRUE)) {
  weeks <- which(!is.na(counts[[name]]))[1]:nrow(counts)
  people <- counts[[paste0("population:", name)]]
  series <- sts(observed = counts[[name]][weeks], epoch = as.numeric(as.Date(counts$date[weeks])), epochAsDate = TRUE,
                population = if (!is.null(people)) matrix(people[weeks]))
  keep <- function(method, range, run) {
    seconds <- system.time(found <- suppressWarnings(run(range)))[["user.self"]]
    value <- function(own) if (is.null(own)) NA else signif(c(own), 8)
    results[[length(results) + 1]] <<- data.frame(
      series = name, method = method, column = weeks[range] - 1, upper = value(upperbound(found)),
      alarm = c(alarms(found)) + 0, expected = value(found@control$mu0Vector),
      dispersion = value(found@control$phiVector), seconds = seconds / length(range))
  }
  keep("farrington", (round(52.18 * years) + 5):length(weeks), function(range) farringtonFlexible(series, list(
    range = range, b = years, w = 3, noPeriods = 10, pastWeeksNotIncluded = 26, weightsThreshold = 2.58,
    pThresholdTrend = 1, thresholdMethod = "nbPlugin", alpha = 0.01, limit54 = c(5, 4), glmWarnings = FALSE,
    populationOffset = !is.null(people))))
  for (variant in c("C1", "C2", "C3")) {
    keep(variant, 12:length(weeks), function(range) earsC(series, list(
      range = range, method = variant, alpha = if (variant == "C3") 0.025 else 0.001)))
  }
}
write.csv(do.call(rbind, results), given[2], row.names = FALSE, na = "")
