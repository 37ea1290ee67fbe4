# Expected values for test/analyses/nonlinear-regression.test.ts. Run from the project's root.
suppressMessages({ library(MASS); library(survival); library(sn) })
show <- function(name, x) cat(name, ":", sprintf("%.9g,", x), "\n")

indometh <- read.csv("assets/data/indometh.csv")
fit <- nls(conc ~ a * exp(-k * time), indometh, list(a = 2, k = 1), nls.control(tol = 1e-8))
show("nls", coef(summary(fit))[, 1:2])
show("profile", suppressMessages(confint(profile(update(fit, start = as.list(coef(fit)), control = nls.control()), delta.t = 0.2))))
show("shapiro", unlist(shapiro.test(residuals(fit))[1:2]))
for (n in c(5, 9)) show("shapiro of the first", unlist(shapiro.test(indometh$conc[1:n])[1:2]))

soybean <- read.csv("assets/data/soybean.csv")
soybean$variety <- factor(soybean$variety)
fit <- nls(weight ~ a[variety] / (1 + exp((m - time) / s)), soybean, list(a = c(16, 20), m = 55, s = 8), nls.control(tol = 1e-7))
show("by variety", coef(fit))

stack <- read.csv("assets/data/stackloss.csv")
y <- stack[[4]]; x <- stack[[1]]
lower <- ifelse(y < 9, NA, ifelse(y > 30, 30, ifelse(y > 14 & y < 20, 14, y)))
upper <- ifelse(y < 9, 9, ifelse(y > 30, NA, ifelse(y > 14 & y < 20, 20, y)))
fit <- survreg(Surv(lower, upper, type = "interval2") ~ x, dist = "t", parms = 4)
show("survreg", c(coef(fit), sqrt(diag(vcov(fit)))[1:2], fit$scale^2, fit$loglik[2]))

ais <- read.csv("assets/data/ais.csv")
deviance <- function(p) {
  omega <- exp(p[3] / 2)
  xi <- p[1] + p[2] * ais$BMI - omega * p[4] / sqrt(1 + p[4]^2) * sqrt(5 / pi) * gamma(2) / gamma(2.5)
  z <- (pmin(pmax(ais$Fe, 30), 150) - xi) / omega
  -sum(ifelse(ais$Fe <= 30, log(pst(z, 0, 1, p[4], 5)), ifelse(ais$Fe >= 150, log(1 - pst(z, 0, 1, p[4], 5)), dst(z, 0, 1, p[4], 5, log = TRUE) - log(omega))))
}
fit <- nlminb(c(0, 3, 7, 2), deviance, control = list(rel.tol = 1e-14))
show("censored skew-t", c(fit$par, -fit$objective, sqrt(diag(solve(numDeriv::hessian(deviance, fit$par))))))
