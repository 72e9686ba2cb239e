# A function for each of the tool's commands.

sveir_run <- function(scenario, ..., out = NULL, quiet = FALSE) {
  analyse("run", scenario, list(...), out, quiet)
}

sveir_sweep <- function(scenario, ..., out = NULL, quiet = FALSE) {
  options <- list(...)
  given <- names(Filter(function(value) !is.null(value) && !isFALSE(value), options))
  shared <- intersect(c("slurm", "shard", "check"), given)
  if (length(shared) > 0 && is.null(out)) {
    refuse(sprintf("%s: this needs `out`, the folder of the sweep.", shared[[1]]))
  }
  analyse("sweep", scenario, options, out, quiet)
}

sveir_sensitivity <- function(scenario, ..., out = NULL, quiet = FALSE) {
  analyse("sensitivity", scenario, list(...), out, quiet)
}

sveir_optimize <- function(scenario, ..., out = NULL, quiet = FALSE) {
  analyse("optimize", scenario, list(...), out, quiet)
}

sveir_allocate <- function(scenario, ..., out = NULL, quiet = FALSE) {
  analyse("allocate", scenario, list(...), out, quiet)
}

sveir_calibrate <- function(scenario, ..., out = NULL, quiet = FALSE) {
  analyse("calibrate", scenario, list(...), out, quiet)
}

sveir_check <- function(scenario, ..., quiet = FALSE) {
  text <- succeeded(execute_on("check", list(...), list(scenario = scenario), quiet))$text
  if (!quiet) {
    cat(text, "\n", sep = "")
  }
  invisible(text)
}

sveir_init <- function(scenario = NULL, ..., out = ".", quiet = FALSE) {
  names_file <- grepl("\\.toml$", out, ignore.case = TRUE)
  save <- if (names_file) table_saver(dirname(out), sub("\\.[^.]*$", "-", basename(out))) else table_saver(out)
  on.exit(unlink(environment(save)$saved))
  words <- c("init", scenario, option_words(list(out = out, ...), save))
  written <- succeeded(execute(words, quiet))$text
  on.exit()
  c(strsplit(written, "\n", fixed = TRUE)[[1]], environment(save)$saved)
}

sveir_inspect <- function(kind, table, ..., quiet = FALSE) {
  frame <- frame_printed(execute_on(c("inspect", kind), list(format = "json", ...), list(table = table), quiet))
  if ("date" %in% names(frame)) {
    frame$date <- as.Date(frame$date)
  }
  frame
}

sveir_list <- function() {
  frame_printed(execute(c("list", "--format=json"), quiet = FALSE))
}

sveir_devices <- function(quiet = FALSE) {
  frame_printed(execute(c("devices", "--format=json"), quiet))
}

sveir_bench <- function(..., quiet = FALSE) {
  jsonlite::parse_json(succeeded(execute_on("bench", list(format = "json", ...), list(), quiet))$text, simplifyVector = TRUE)
}

sveir_report <- function(folder, quiet = FALSE) {
  succeeded(execute_on("report", list(), list(folder = folder), quiet))
  new_result(folder)
}

sveir_read <- function(folder) {
  result <- new_result(folder)
  state <- state_of(result)
  state$columns <- exported(state, character())
  result
}

sveir_export <- function(folder, table, partial = FALSE) {
  read_table(state_of(sveir_read(folder)), table, if (partial) "--partial")
}

analyse <- function(command, scenario, options, out, quiet) {
  # A folder for each call, since tables are read later and the tool's default folder would be replaced meanwhile.
  folder <- if (is.null(out)) tempfile(paste0("sveir-", command, "-")) else out
  manifest <- file.path(folder, "manifest.json")
  before <- file.mtime(manifest)
  finished <- execute_on(command, c(list(out = folder), options), list(scenario = scenario), quiet)
  has_result <- has_succeeded(finished) || !identical(file.mtime(manifest), before)
  result <- if (has_result) new_result(folder, finished)
  succeeded(finished, result)
  result
}

# A result holds its inputs, so their files are needed only while the tool runs.
execute_on <- function(command, options, subjects, quiet) {
  inputs <- tempfile("sveir-inputs-")
  on.exit(unlink(inputs, recursive = TRUE))
  save <- table_saver(inputs)
  first <- vapply(names(subjects), function(name) word(name, subjects[[name]], save), "", USE.NAMES = FALSE)
  execute(c(command, first, option_words(options, save)), quiet)
}

frame_printed <- function(finished) {
  frame_of_rows(jsonlite::parse_json(succeeded(finished)$text))
}
