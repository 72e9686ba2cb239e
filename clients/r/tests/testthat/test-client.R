skip_if(!nzchar(Sys.getenv("SVEIR")) && !nzchar(Sys.which("sveir")), "needs the sveir tool, on the PATH or in SVEIR")

outbreak <- normalizePath(test_path("outbreak.toml"))

# The rows that the tool prints for a command as it would be typed.
rows_printed <- function(..., out = tempfile()) {
  rows <- jsonlite::fromJSON(processx::run(sveir_tool(), c(..., "--format", "json", "--out", out))$stdout)
  with_doubles(rows)
}

with_doubles <- function(frame) {
  frame[] <- lapply(frame, function(column) if (is.integer(column)) as.double(column) else column)
  frame
}

# The outbreak's own daily infections with an r0 of 1.8.
cases <- function() {
  daily <- sveir_run(outbreak, set = list(r0 = 1.8), deterministic = TRUE, keep = "daily", quiet = TRUE)$daily
  infections <- daily[daily$outcome == "infections" & daily$age_group == "all" & daily$region == "all", ]
  infections$cases <- round(infections$mean)
  infections[c("day", "cases")]
}

test_that("the main job has every digit that the tool prints", {
  expect_message(result <- sveir_run("greece", replicates = 50, set = list(rt = 1.2)), "Ran on")
  other <- sveir_run("greece", replicates = 2, set = list(rt = 1.5), quiet = TRUE)
  expect_identical(result$summary, rows_printed("run", "greece", "--replicates", "50", "--set", "rt=1.2"))
  expect_output(print(result), "delay-100 averts the most deaths")
  expect_equal(c(result$manifest$replicates, other$manifest$replicates), c(50, 2))
  expect_identical(result$manifest$tool_version, as.character(utils::packageVersion("sveir")))
})

test_that("columns have their stored types, and text stays as it was written", {
  result <- sveir_run("greece", policy = "delay-0", replicates = 2, keep = c("daily", "replicates"), quiet = TRUE)
  expect_setequal(result$tables, c("daily", "replicates", "summary"))
  expect_identical(result$daily$date[[1]], as.Date("2021-01-01"))
  expect_type(result$daily$day, "integer")
  expect_identical(unique(result$summary$versus), "")
  expect_error(result$dialy, "Did you mean 'daily'", class = "sveir_input_error")

  summary <- sveir_run(outbreak, deterministic = TRUE, policy = "-none", quiet = TRUE)$summary
  expect_identical(unique(summary$policy), "-none")
  expect_setequal(summary$region, c("all", "north", "NA"))
})

test_that("a sweep takes levels, ranges and a data frame", {
  out <- tempfile("a $(folder) '")
  points <- data.frame(rt = c(0.1 + 1.1, 1.234))
  vary <- list(waning = c("baseline", "worst"), full_efficacy = c(0.8, 0.9), delayed_share = "0:1:2")
  sweep <- function() {
    sveir_sweep("greece", table = points, vary = vary, outcome = "deaths", deterministic = TRUE, part_points = 5, out = out, quiet = TRUE)
  }
  summary <- sweep()$summary
  expect_identical(sort(unique(summary$rt)), points$rt)
  expect_identical(unique(summary$point), 0:15)
  expect_identical(with_doubles(summary), rows_printed("sweep", file.path(out, "manifest.json"), out = out))

  unlink(file.path(out, "summary", "part-000003.parquet"))
  expect_error(sveir_export(out, "summary"), "1 of 4", class = "sveir_input_error")
  expect_message(finished <- sveir_export(out, "summary", partial = TRUE), "1 of 4")
  expect_identical(unique(finished$point), 0:14)
  expect_true("Resuming, with 3 of 4 parts finished." %in% sweep()$notes)
})

test_that("a fit to a data frame finds the value that made it", {
  fit <- sveir_calibrate(outbreak, observed = cases(), outcome = "infections", vary = list(r0 = "1:3"), from = 5, quiet = TRUE)
  expect_equal(fit$parameters$value, 1.8, tolerance = 1e-4)
  expect_identical(fit$rows$value[[1]], fit$parameters$value)
  expect_output(sveir_check(file.path(fit$folder, "fitted.toml")), "infections")
})

test_that("draws go into posterior, which finds the same diagnostics, and back into a run", {
  skip_if_not_installed("posterior")
  fit <- sveir_calibrate(
    outbreak, observed = cases(), outcome = "infections", vary = list(r0 = "1:3"), method = "posterior", deterministic = TRUE, quiet = TRUE
  )
  draws <- posterior::as_draws_df(fit)
  expect_identical(posterior::nchains(draws), max(fit$draws$.chain))
  theirs <- posterior::summarise_draws(fit)[1, ]
  expect_equal(as.numeric(theirs$mean), 1.8, tolerance = 0.003)
  expect_equal(as.numeric(theirs$rhat), fit$posterior$rhat[[1]])
  expect_gt(sveir_run(outbreak, draws = posterior::as_draws_array(draws), deterministic = TRUE, quiet = TRUE)$summary$sd[[1]], 0)
})

test_that("a result that has no answer comes with the error", {
  error <- expect_error(
    sveir_optimize(
      outbreak, vary = list(r0 = "1:3"), minimize = "infections", constraint = "infections<=1", deterministic = TRUE, points = 50,
      quiet = TRUE
    ),
    "infections", class = "sveir_error"
  )
  expect_false(inherits(error, "sveir_input_error"))
  expect_gt(nrow(error$result$candidates), 0)
})

test_that("values reach the tool as they would be typed, whatever the session's decimal mark", {
  earlier <- options(OutDec = ",")
  on.exit(options(earlier))
  people <- data.frame(age = factor(c("0-17", "18-39", "40-64", "65+")), people = c(1000, 2000, 3000, 1500))
  settings <- list(
    population = list(file = people, scale = 1000), uptake = c(0, 0.5, 0.6, 0.7), susceptibility = c("0-17" = 0.4, other = 1)
  )
  typed <- c("population=[1e6, 2e6, 3e6, 1.5e6]", "uptake=[0, 0.5, 0.6, 0.7]", "susceptibility=[0.4, 1, 1, 1]")
  expect_identical(
    sveir_run("greece", set = settings, deterministic = TRUE, seed = NULL, quiet = TRUE)$summary,
    rows_printed("run", "greece", "--deterministic", paste0("--set=", typed))
  )
})

test_that("a scenario keeps the tables that it was started from", {
  ages <- c("0-19", "20-64", "65+")
  people <- data.frame(age = ages, people = c(2e6, 6e6, 2e6))
  contacts <- matrix(c(8, 4, 1, 1.5, 9, 1, 1, 3, 2), 3, byrow = TRUE, dimnames = list(ages, ages))
  expect_identical(sveir_inspect("contacts", contacts, quiet = TRUE)$contacts, as.vector(t(contacts)))

  out <- file.path(tempfile(), "land.toml")
  written <- sveir_init(population = people, contacts = contacts, out = out, quiet = TRUE)
  expect_error(sveir_init(population = people, out = out, quiet = TRUE), class = "sveir_input_error")
  expect_setequal(dir(dirname(out)), basename(written))
  expect_match(sveir_check(written[[1]], quiet = TRUE), "10,000,000")
})

test_that("a matrix keeps the order of ages that are numbers, and a length of time is in days", {
  contacts <- matrix(0:8, 3, byrow = TRUE, dimnames = list(c(0, 5, 10), c(0, 5, 10)))
  expect_equal(sveir_inspect("contacts", contacts[3:1, ], quiet = TRUE)$contacts, 0:8)
  names(dimnames(contacts)) <- c("contact", "participant")
  expect_equal(sveir_inspect("contacts", contacts, quiet = TRUE)$contacts, as.vector(contacts))
  expect_identical(sveir:::cell_text(as.difftime(2, units = "weeks")), "14")
})

test_that("bad input signals the message of the tool", {
  expect_error(sveir_run("greece", set = list(rtt = 1)), "Did you mean 'rt'", class = "sveir_input_error")
  expect_error(sveir_run("greece", replicats = 5), "--replicats", class = "sveir_input_error")
  expect_error(sveir_read("nowhere"), "no such folder", class = "sveir_input_error")
  expect_error(sveir_run("greece", set = list(rt = NA)), "found NA", class = "sveir_input_error")
  expect_error(sveir_run("greece", 50), "needs a name", class = "sveir_input_error")
  expect_error(sveir_run("greece", policy = character()), "policy", class = "sveir_input_error")
})

test_that("a replaced result is not read as the earlier one", {
  first <- sveir_run(outbreak, deterministic = TRUE, quiet = TRUE)
  sveir_run(outbreak, out = first$folder, deterministic = TRUE, set = list(r0 = 3), quiet = TRUE)
  expect_error(first$summary, "replaced", class = "sveir_error")
})

test_that("the other commands give their rows", {
  expect_true("greece" %in% sveir_list()$name)
  forecast <- sveir_sweep("greece", vary = list(rt = 1:3), deterministic = TRUE, dry_run = TRUE, quiet = TRUE)$rows
  expect_identical(forecast$value[forecast$name == "points"], 3)
  tornado <- sveir_sensitivity(
    outbreak, vary = list(r0 = "1:3"), outcome = "infections", method = "tornado", deterministic = TRUE, quiet = TRUE
  )
  expect_identical(unique(tornado$rows$parameter), "r0")
  expect_true("sensitivity" %in% sveir_report(tornado$folder, quiet = TRUE)$tables)
  expect_identical(sveir_allocate("greece", doses = 4e6, cuts = 1, deterministic = TRUE, quiet = TRUE)$choices$ages[[1]], "65+")
})

test_that("a notebook and a knitted page show the report", {
  skip_if_not_installed("repr")
  skip_if_not_installed("knitr")
  result <- sveir_run(outbreak, deterministic = TRUE, quiet = TRUE)
  expect_match(repr::repr_html(result), "^<iframe sandbox [^<>]*&lt;svg[^<>]*></iframe>$")
  knitr::opts_knit$set(rmarkdown.pandoc.to = "html")
  expect_match(knitr::knit(text = c("```{r}", "result", "```"), quiet = TRUE), repr::repr_html(result), fixed = TRUE)
})

test_that("progress shows, and an interrupt stops the tool", {
  skip_if_not_installed("ps")
  script <- "tryCatch(sveir::sveir_run('greece', replicates = 1e6, threads = 1, backend = 'scalar'), interrupt = function(e) print(1234))"
  session <- processx::process$new(file.path(R.home("bin"), "Rscript"), c("-e", script, "-e", "Sys.sleep(60)"), stdout = "|", stderr = "|")
  on.exit(session$kill())
  wait_for <- function(text, read) {
    seen <- ""
    while (session$is_alive() && !grepl(text, seen, fixed = TRUE)) {
      session$poll_io(200)
      seen <- paste0(seen, read())
    }
    expect_match(seen, text, fixed = TRUE)
  }
  wait_for("Simulating [", session$read_error)
  tool <- ps::ps_children(session$as_ps_handle())[[1]]
  session$interrupt()
  wait_for("1234", session$read_output)
  expect_false(ps::ps_is_running(tool))
})
