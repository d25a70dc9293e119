# Files. An object keeps the file that it was made from, which is used only while its fields still agree.

# The fields that define a mixture. The others are results.
mixture_fields <- c("columns", "weights", "means", "std_devs", "groups", "axes", "covariances")

# An object that an earlier version saved lacks these.
later_fields <- c("groups", "warning_codes", "counts")

bare <- function(value) if (is.list(value)) lapply(unname(unclass(value)), bare) else as.vector(value)

# The fields in which `object` differs from `stored`, which is its file as read again.
edited_fields <- function(object, stored) {
  fields <- setdiff(names(stored), c("json", setdiff(later_fields, names(object))))
  Filter(function(name) !identical(bare(object[[name]]), bare(stored[[name]])), fields)
}

# The file of the mixture that the fields show now.
mixture_json <- function(model) {
  stored <- native("mixture_from_json", json = stored_json(model))
  edited <- intersect(edited_fields(model, stored), mixture_fields)
  if (length(edited) == 0) return(stored$json)
  if (!is.null(stored$axes)) {
    refuse(edited[1], " was changed, but a model with learned axes cannot be edited: cpgd_mixture() makes a new one")
  }

  k <- length(model$weights)
  means <- as_rows(model$means, k, "means")
  if (!is.character(model$columns) || anyNA(model$columns) || length(model$columns) != ncol(means)) {
    refuse("columns must have a name for each of the ", ncol(means), " columns of means")
  }
  colnames(means) <- model$columns
  json <- cpgd_mixture(model$weights, means, model$std_devs)$json

  # The groups of a fit say nothing of a mixture with another number of components.
  groups <- model[["groups"]]
  if (is.null(groups) || (length(groups) != k && !"groups" %in% edited)) return(json)
  with_groups(json, numbers(groups, k))
}

# The library takes groups only from a file.
with_groups <- function(json, groups) {
  if (!setequal(groups, seq_along(unique(groups)))) refuse("groups must count from 1, with no number skipped")
  key <- paste0('{"groups": [', toString(as.integer(groups) - 1L), "],")
  native("mixture_from_json", json = sub("{", key, json, fixed = TRUE))$json
}

# The file of the problem and the measure that the fields show now.
solution_json <- function(solution) do.call(cpgd_solution, unclass(solution)[names(formals(cpgd_solution))])$json

stored_json <- function(object) {
  json <- object[["json"]]
  if (!is.character(json) || length(json) != 1) refuse("this object has lost its field json")
  json
}

cpgd_to_json <- function(object) {
  if (inherits(object, "cpgd_proof")) return(proof_json(object))
  if (!inherits(object, c("cpgd_mixture", "cpgd_solution"))) {
    refuse("object must be a fit, a mixture, a solution or a proof")
  }
  kind <- if (inherits(object, "cpgd")) "fit" else if (inherits(object, "cpgd_mixture")) "mixture" else "solution"
  edited <- edited_fields(object, cpgd_from_json(stored_json(object), kind))
  if (length(edited) == 0) return(object$json)

  # Scores and proofs were of the object before the edit, so the file leaves them out.
  if (kind == "solution" && any(edited %in% names(formals(cpgd_solution)))) return(solution_json(object))
  if (kind != "solution" && any(edited %in% mixture_fields)) return(mixture_json(object))
  refuse_edited_result(edited)
}

# The library reads no proof by itself, so a proof carries a copy of its fields.
proof_json <- function(proof) {
  edited <- edited_fields(proof, attr(proof, "proved"))
  if (length(edited) > 0) refuse_edited_result(edited)
  stored_json(proof)
}

refuse_edited_result <- function(edited) {
  refuse(edited[1], " was changed, but a file holds results only as they were computed")
}

cpgd_from_json <- function(json, kind = c("fit", "mixture", "solution")) {
  kind <- match.arg(kind)
  if (!is.character(json) || anyNA(json)) refuse("json must be text")
  parts <- native(paste0(kind, "_from_json"), json = paste(json, collapse = "\n"))
  if (kind == "solution") as_solution(parts) else as_model(parts)
}
