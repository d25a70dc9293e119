geometry <- function(name, tau, x, y = NULL, extra = NULL) {
  if (!is.numeric(x) || length(x) %% 2 != 0) refuse("x must be a point: the means, then as many standard deviations")
  .Call(C_geometry, name, number(tau, optional = FALSE), as.double(x), y, extra)
}

cpgd_kernel <- function(x, y, tau) geometry("kernel", tau, x, numbers(y, length(x)))
cpgd_normalisation <- function(x, tau) geometry("normalisation", tau, x)
cpgd_metric <- function(x, tau) geometry("metric", tau, x)
cpgd_distance <- function(x, y, tau) geometry("distance", tau, x, numbers(y, length(x)))
cpgd_semi_distance <- function(x, y, tau) geometry("semi_distance", tau, x, numbers(y, length(x)))
cpgd_exp <- function(x, velocity, tau) geometry("exp", tau, x, numbers(velocity, length(x)))
cpgd_log <- function(x, y, tau) geometry("log", tau, x, numbers(y, length(x)))
cpgd_geodesic <- function(x, y, time, tau) geometry("geodesic", tau, x, numbers(y, length(x)), numbers(time, 1))

cpgd_transport <- function(x, y, vector, tau) {
  geometry("transport", tau, x, numbers(y, length(x)), numbers(vector, length(x)))
}
