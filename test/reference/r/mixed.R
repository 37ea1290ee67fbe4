# Ordinary mixed models by nlme, on data that no reference case uses. Run from the project's root.
library(nlme)
pain <- read.csv("assets/data/pain-trial-sim.csv")
tight <- lmeControl(opt = "nlminb", msTol = 1e-12, tolerance = 1e-10, msMaxIter = 500)
case <- function(options, random, correlation = NULL) {
  fit <- lme(pain ~ week + sleep + arm, pain, random, correlation, method = "ML", control = tight)
  list(options = options, estimates = unname(fixef(fit)), se = unname(sqrt(diag(vcov(fit)))), logLikelihood = c(logLik(fit)))
}
cases <- list(
  case(list(correlation = "none"), ~ 1 | id),
  case(list(correlation = "ar1"), ~ 1 | id, corCAR1(form = ~ week | id)),
  case(list(correlation = "none", random = list("week")), ~ week | id),
  case(list(correlation = "none", random = list("week"), covariance = "diagonal"), list(id = pdDiag(~week)))
)
jsonlite::write_json(cases, "test/fixtures/mixed.json", digits = 10, auto_unbox = TRUE)
