# What happens to objects when the library, or the process, is not the one that made them.
source("common/helpers.R")

unloaded <- in_another_process(
  "fit <- cpgd(faithful$waiting)",
  "problem <- cpgd_problem(1:5, 1, 0.01)",
  "solver <- cpgd_solver(problem)",
  "before <- cpgd_run(solver)",
  "solution <- cpgd_solve(1:5, 1, 0.01)",
  "folder <- system.file(package = 'cpgd')",
  "unloadNamespace('cpgd')",
  "library.dynam.unload('cpgd', folder)",
  "invisible(gc())",
  "library(cpgd)",
  "writeLines(tryCatch(cpgd_step(solver)$status, error = conditionMessage))",
  "writeLines(format(identical(cpgd_run(cpgd_solver(problem)), before)))"
)
stopifnot(
  "gc() is safe after unloading" = is.null(attr(unloaded, "status")),
  "a solver of the old library is refused" = grepl("made in another session", unloaded[1]),
  "a problem is built again" = unloaded[2] == "TRUE"
)

problem <- cpgd_problem(1:5, 1, 0.01)
measure <- cpgd_grid(problem$domain, c(2, 1))
copy <- function(object) unserialize(serialize(object, NULL))
solver <- cpgd_solver(cpgd_problem(1:5, 1, 0.01))
invisible(gc())
stopifnot(
  "a problem survives saving" = identical(cpgd_objective(copy(problem), measure), cpgd_objective(problem, measure)),
  "a solver says that it does not" = fails(cpgd_step(copy(cpgd_solver(problem))), "made in another session"),
  "a solver keeps its problem alive" = identical(cpgd_run(solver), cpgd_run(cpgd_solver(problem)))
)

if (.Platform$OS.type == "unix") {
  script <- in_another_process(
    "ctrl_c <- function(...) { tools::pskill(Sys.getpid(), tools::SIGINT); FALSE }",
    "writeLines('before')",
    "fit <- cpgd(faithful, on_progress = ctrl_c)",
    "writeLines('after')"
  )
  stopifnot("Ctrl-C with no handler ends a script" = identical(c(script), "before") && attr(script, "status") != 0)
}
