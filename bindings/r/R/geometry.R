# The kernel, the geometry and the domain: functions of points alone.

at_point <- function(entry, op, tau, x, y = NULL, z = NULL, domain = NULL) {
  native(entry, op = op, tau = number(tau, optional = FALSE), x = as_point(x), y = y, z = z, domain = domain)
}

kernel <- function(op, tau, x, y = NULL) at_point("kernel", op, tau, x, y)

cpgd_kernel <- function(x, y, tau) kernel("value", tau, x, numbers(y, length(x)))
cpgd_kernel_gradient <- function(x, y, tau) kernel("gradient", tau, x, numbers(y, length(x)))
cpgd_kernel_hessian <- function(x, y, tau) kernel("hessian", tau, x, numbers(y, length(x)))
cpgd_kernel_mixed <- function(x, y, tau) kernel("mixed", tau, x, numbers(y, length(x)))
cpgd_feature <- function(x, location, tau) kernel("feature", tau, x, numbers(location, length(x) / 2))
cpgd_normalisation <- function(x, tau) kernel("normalisation", tau, x)

cpgd_kernel_bound <- function(dimension, i, j) {
  native("kernel_bound", dimension = number(dimension, whole = TRUE, optional = FALSE),
         i = number(i, whole = TRUE, optional = FALSE), j = number(j, whole = TRUE, optional = FALSE))
}

geometry <- function(op, tau, x, ...) at_point("geometry", op, tau, x, ...)

cpgd_metric <- function(x, tau) geometry("metric", tau, x)
cpgd_distance <- function(x, y, tau) geometry("distance", tau, x, numbers(y, length(x)))
cpgd_semi_distance <- function(x, y, tau) geometry("semi_distance", tau, x, numbers(y, length(x)))
cpgd_log <- function(x, y, tau) geometry("log", tau, x, numbers(y, length(x)))
cpgd_geodesic <- function(x, y, time, tau) geometry("geodesic", tau, x, numbers(y, length(x)), numbers(time, 1))

cpgd_exp <- function(x, velocity, tau, domain = NULL) {
  if (is.null(domain)) return(geometry("exp", tau, x, numbers(velocity, length(x))))
  geometry("exp_within", tau, x, numbers(velocity, length(x)), domain = as_domain(domain, length(x) / 2))
}

cpgd_transport <- function(x, y, vector, tau) {
  geometry("transport", tau, x, numbers(y, length(x)), numbers(vector, length(x)))
}

cpgd_inner_product <- function(x, a, b, tau) {
  geometry("inner_product", tau, x, numbers(a, length(x)), numbers(b, length(x)))
}

cpgd_christoffel <- function(u, tau) {
  symbols <- native("christoffel", tau = number(tau, optional = FALSE), u = number(u, optional = FALSE))
  structure(symbols, names = c("t_tu", "u_tt", "u_uu"))
}

cpgd_project <- function(x, domain, tau = NULL) {
  native("project", x = as_point(x), domain = as_domain(domain, length(x) / 2), tau = number(tau))
}

cpgd_grid <- function(domain, counts) {
  domain <- as_domain(domain)
  counts <- numbers(counts, length(domain$lower))
  if (!isTRUE(all(counts >= 1 & counts == floor(counts)))) refuse("counts must be whole numbers, at least 1")
  if (prod(counts) > .Machine$integer.max) refuse("the grid must have fewer than 2^31 points")
  native("grid", domain = domain, counts = counts, len = prod(counts))
}
