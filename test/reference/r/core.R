# Expected values for the shared numerics and design matrices. Run from the project's root.
library(splines)
p <- c(1e-12, 1e-4, 0.025, 0.3, 0.6, 0.975, 1 - 1e-6)
df <- c(0.6, 1, 2.5, 7, 60, 1e5)
x <- c(1e-5, 0.4, 2, 9, 37)
case <- function(name, values, ...) {
  grid <- expand.grid(...)
  list(name = name, args = unname(as.matrix(grid)), expected = do.call(values, unname(as.list(grid))))
}
distributions <- list(
  case("normalCdf", pnorm, c(-x, x)),
  case("normalLogCdf", function(z) pnorm(z, log.p = TRUE), c(-500, -x, x)),
  case("normalQuantile", qnorm, p),
  case("tCdf", pt, c(-x, x), df),
  case("tLogDensity", function(t, df) dt(t, df, log = TRUE), x, df),
  case("tQuantile", qt, p, df[-1]),
  case("chiSquaredCdf", pchisq, x, df[-6]),
  case("chiSquaredUpper", function(x, df) pchisq(x, df, lower.tail = FALSE), c(x, 400), df[-6]),
  case("chiSquaredCdf", pchisq, c(4500, 4990, 5000, 5200), c(4800, 5000)),
  case("chiSquaredQuantile", qchisq, p, df),
  case("fUpper", function(f, a, b) pf(f, a, b, lower.tail = FALSE), x, c(1, 4, 30), df),
  case("fQuantile", qf, p[3:6], c(1, 4, 30), df[2:5]),
  case("betaQuantile", qbeta, p[2:6], c(1, 17, 5000), c(1, 3, 90000)),
  case("binomialCdf", pbinom, c(0, 3, 19), c(20, 500), c(0.02, 0.5))
)

ais <- read.csv("assets/data/ais.csv", stringsAsFactors = TRUE)
ais$tall <- factor(ifelse(ais$Ht > 180, "yes", "no"))
design <- function(terms, formula, intercept = TRUE) {
  fit <- lm(formula, ais)
  list(terms = I(terms), intercept = intercept, coefficients = I(unname(coef(fit))), se = I(unname(sqrt(diag(vcov(fit))))),
       sumOfSquares = deviance(fit))
}
designs <- list(
  design(c("LBM", "sport", "sex"), BMI ~ LBM + sport + sex),
  design(c("sex", "log(Fe)", "Hc^2", "sex:log(Fe)"), BMI ~ sex + log(Fe) + I(Hc^2) + sex:log(Fe)),
  design(c("sex", "sex:LBM"), BMI ~ sex + sex:LBM),
  design(c("sex", "tall", "sex:tall"), BMI ~ sex * tall),
  design(c("sex", "tall"), BMI ~ 0 + sex + tall, FALSE),
  design("spline(LBM, 4)", BMI ~ ns(LBM, 4))
)
jsonlite::write_json(list(distributions = distributions, designs = designs), "test/fixtures/core.json", digits = I(17), auto_unbox = TRUE)
