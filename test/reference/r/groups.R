# Expected values for `describe` and `compare-groups`, from R's stats package. Run from the project's root.
births <- read.csv("assets/data/birthwt.csv")
chicks <- read.csv("assets/data/chickwts.csv")
cases <- list()
case <- function(id, data, setup, values, tolerance = 1e-8) {
  expect <- Map(function(what, value, within) list(what = what, value = value, tolerance = within * abs(value)), names(values), values, tolerance)
  cases[[length(cases) + 1]] <<- list(id = id, data = data, setup = setup, source = paste("R", getRversion(), "stats"), expect = unname(expect))
}
named <- function(prefix, ...) { values <- c(...); setNames(values, paste(prefix, names(values))) }
limits <- function(test, estimate) c(estimate = unname(estimate), lower = test$conf.int[1], upper = test$conf.int[2], p = test$p.value)
two <- function(a, b) {
  rank <- wilcox.test(a, b, conf.int = TRUE, tol.root = 1e-9)
  c(named("mean-differences", limits(t.test(a, b), mean(a) - mean(b))), named("shifts", limits(rank, median(outer(a, b, "-")))),
    student = t.test(a, b, var.equal = TRUE)$p.value)
}
smoker <- births$smoke == 1
case("two-groups-ties", "birthwt.csv", "bwt by smoke: large groups with ties.", two(births$bwt[smoker], births$bwt[!smoker]))
feed <- split(chicks$weight, chicks$feed)
case("two-groups-exact", "chickwts.csv", "weight, linseed against horsebean: small groups without ties.", two(feed$linseed, feed$horsebean))

case("many-groups", "chickwts.csv", "weight by feed, with Holm's adjustment; the pair is linseed against casein.", suppressWarnings(c(
  welch = oneway.test(weight ~ feed, chicks)$p.value, anova = oneway.test(weight ~ feed, chicks, var.equal = TRUE)$p.value,
  kruskal = kruskal.test(weight ~ feed, chicks)$p.value,
  "adjusted t" = pairwise.t.test(chicks$weight, chicks$feed, pool.sd = FALSE)$p.value["linseed", "casein"],
  "adjusted rank" = pairwise.wilcox.test(chicks$weight, chicks$feed)$p.value["linseed", "casein"],
  "simultaneous lower" = t.test(feed$linseed, feed$casein, conf.level = 1 - 0.05 / 15)$conf.int[1]
)))

counts <- table(births$smoke, births$low)
# A saturated binomial model's Wald limits are the logarithmic intervals.
ratio <- function(link) {
  fit <- glm(low ~ smoke, binomial(link), births, control = list(epsilon = 1e-15))
  setNames(exp(c(coef(fit)[2], confint.default(fit)[2, ])), c("estimate", "lower", "upper"))
}
case("two-by-two", "birthwt.csv", "low by smoke. R finds the conditional odds ratio to about four digits.", c(
  pearson = chisq.test(counts, correct = FALSE)$p.value, yates = chisq.test(counts)$p.value, fisher = fisher.test(counts)$p.value,
  "Wald lower" = prop.test(counts[2:1, 2:1], correct = FALSE)$conf.int[1],
  "Wilson lower" = prop.test(counts[2, 2], sum(counts[2, ]), correct = FALSE)$conf.int[1],
  named("Risk ratio", ratio("log")), named("Odds ratio", ratio("logit")),
  named("conditional", limits(fisher.test(counts), fisher.test(counts)$estimate)[1:3])
), c(rep(1e-8, 5), rep(1e-7, 6), rep(1e-4, 3)))
counts <- table(births$race, births$ptl)
case("three-by-four", "birthwt.csv", "ptl by race, as categories.",
     c(pearson = suppressWarnings(chisq.test(counts))$p.value, fisher = fisher.test(counts)$p.value))

shares <- prop.table(table(births$smoke, births$race), 1)[, -1]
covariance <- function(p) diag(p) - outer(p, p)
weights <- births$lwt[smoker]
case("table-one", "birthwt.csv", "lwt and race by smoke.", c(
  mean = mean(weights), sd = sd(weights), setNames(quantile(weights, 1:3 / 4), c("q1", "median", "q3")),
  "difference lwt" = abs(mean(weights) - mean(births$lwt[!smoker])) / sqrt(mean(tapply(births$lwt, smoker, var))),
  "difference race" = sqrt(mahalanobis(shares[1, ], shares[2, ], (covariance(shares[1, ]) + covariance(shares[2, ])) / 2))
))
jsonlite::write_json(cases, "assets/reference/groups.json", digits = NA, auto_unbox = TRUE, pretty = TRUE)
