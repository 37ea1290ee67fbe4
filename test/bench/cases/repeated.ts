import { findAnalysis } from '../../../shared/analyses/catalogue';
import { prepareAnalysis } from '../../../shared/analyses/frame/run-analysis';
import {
  modelToSample,
  priorsFor,
  samplePosterior,
} from '../../../shared/analyses/mixed/robust-nonlinear-mixed/fitting';
import { normalFit } from '../../../shared/analyses/mixed/normal-fit';
import { summarize } from '../../../shared/analyses/mixed/posterior';
import { buildStructure } from '../../../shared/analyses/mixed/structure';
import { Sample } from '../../../shared/data/sample';
import { tableOf } from '../../../shared/data/table';
import { mixedFitter } from '../../../shared/models/mixed/fit';
import { diagonal } from '../../../shared/numeric/matrix';
import { ACTG, PUBLISHED_PRIORS } from '../../../shared/verification/cases/18-heavy-tailed-nonlinear-mixed';
import { dataPath, loadData } from '../../support/data';
import { VISIT_OPTIONS, simulateVisits } from '../../support/repeated';
import { whole } from '../whole';

const columnsOf = (file) =>
  Object.fromEntries(loadData(file).columns.map(({ name, values }) => [name, Array.from(values)]));
const visits = (subjects, count) => simulateVisits({ subjects, visits: count });
const PANEL = { outcome: 'y', subject: 'id', tau: [0.5], diagnostics: false };
const VIRAL_LOAD = { subject: 'id', diagnostics: false };

const BIPHASIC = { ...ACTG, ...VIRAL_LOAD };

const JAGS_MODEL = `model {
  for (i in 1:n) {
    u[i] ~ dgamma(nu / 2, nu / 2); z[i, 1:4] ~ dmnorm(zero, omega)
    for (k in 1:4) { p[i, k] <- beta[k] + z[i, k] / sqrt(u[i]) }
  }
  for (r in 1:rows) {
    y[r] ~ dnorm(
      log(exp(p[id[r], 1] - p[id[r], 2] * t[r]) + exp(p[id[r], 3] - (p[id[r], 4] + beta[5] * c[r]) * t[r])) / log(10),
      u[id[r]] * tau)
  }
  for (k in 1:5) { beta[k] ~ dnorm(0, 0.001) }
  omega ~ dwish(unit, 4); tau ~ dgamma(0.1, 0.01); excess ~ dexp(0.3); nu <- 2 + excess
}`;

const ordinary = [
  {
    task: 'Mixed model with AR(1) and standard errors, 500 by 8',
    ratio: 5,
    tolerance: 1e-4,
    data: () => visits(500, 8),
    ogive(data) {
      const table = tableOf(data);
      return () => {
        const { parameters, covariance } = mixedFitter(
          buildStructure(Sample.of(table), VISIT_OPTIONS).data,
          false,
        )('ar1');
        return [...parameters.beta, ...diagonal(covariance).map(Math.sqrt)];
      };
    },
    peer: {
      name: 'nlme::lme',
      setup: 'library(nlme)',
      code: 'f <- lme(y ~ time + arm, d, ~ 1 | id, corCAR1(form = ~ time | id), method = "ML"); c(fixef(f), sqrt(diag(vcov(f))))',
    },
  },
  ...[500, 5000].map((subjects) => ({
    task: `The same with its tables and plots, without diagnostics, ${subjects.toLocaleString('en')} by 8`,
    seconds: subjects / 2000,
    data: () => visits(subjects, 8),
    ...whole('censored-mixed', VISIT_OPTIONS),
  })),
  {
    task: 'Expectile GEE at 0.5, 5,000 by 6, without diagnostics',
    ratio: 1,
    tolerance: 1e-4,
    data: () => ({ ...visits(5000, 6), visit: Array.from({ length: 30_000 }, (_, i) => i % 6) }),
    ...whole('expectile-gee', { ...PANEL, predictors: ['time', 'arm'], time: 'visit' }),
    peer: {
      name: 'geepack',
      setup: 'library(geepack)',
      code: 'geese(y ~ time + arm, id = id, data = d, corstr = "exchangeable")$beta',
    },
  },
  {
    task: 'Expectile fixed effects, 10,000 by 6, three levels, without diagnostics',
    seconds: 1,
    data: () => visits(10_000, 6),
    ...whole('expectile-fixed-effects', { ...PANEL, predictors: ['time'], tau: [0.25, 0.5, 0.75] }),
  },
];

const withReferenceData = [
  {
    task: 'UTI viral loads, censored, DEC, without diagnostics',
    seconds: 0.5,
    data() {
      const data = columnsOf('uti.csv');
      return { ...data, below: data.cens.map((code) => Number(code === 1)) };
    },
    ...whole('censored-mixed', {
      ...VIRAL_LOAD,
      outcome: 'log10rna',
      censored: 'below',
      time: 'month',
      predictors: ['factor(month)'],
      correlation: 'dec',
    }),
  },
  {
    task: 'ACTG 315, nonlinear, censored, DEC, without diagnostics',
    seconds: 2,
    data: () => columnsOf('actg315.csv'),
    ...whole('censored-nonlinear-mixed', {
      ...BIPHASIC,
      outcome: 'log10rna_limit',
      censored: 'cens',
      correlation: 'dec',
    }),
  },
  {
    task: 'ACTG 315, Bayesian t model: time for one effective sample of the slowest coefficient',
    ratio: 30,
    rate: true,
    // JAGS reaches some 10 effective samples, so the means agree only roughly.
    tolerance: 0.35,
    data: () => columnsOf('actg315.csv'),
    analysis: 'robust-nonlinear-mixed',
    ogive: (data, job) => async () => {
      const given = { ...BIPHASIC, ...PUBLISHED_PRIORS, priorRandomScale: [1], maxSweeps: 4000 };
      const { sample, options } = prepareAnalysis(
        findAnalysis('robust-nonlinear-mixed'),
        tableOf(data),
        given,
      );
      const structure = buildStructure(sample, options);
      const normal = normalFit(structure, false, options.start);
      const { sampled } = modelToSample(
        { structure, options, normal, priors: priorsFor(normal, options) },
        't',
      );
      const posterior = await samplePosterior(sampled, options, job);
      const slowest = Math.min(...posterior.mixing.slice(0, 5).map(({ bulkSize }) => bulkSize));
      return [
        slowest,
        ...summarize(posterior, 0.95)
          .slice(0, 5)
          .map(({ estimate }) => estimate),
      ];
    },
    peer: {
      name: 'JAGS',
      setup: `library(rjags); id <- as.integer(factor(d$id))
        given <- list(y = d$log10rna, t = d$day / 100, c = d$cd4 / 100,
          id = id, n = max(id), rows = nrow(d), zero = rep(0, 4), unit = diag(4))`,
      code: `m <- jags.model(textConnection("${JAGS_MODEL}"), given,
          list(beta = c(11.6, 30, 6.6, -1, 0.5), .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1), quiet = TRUE)
        s <- coda.samples(m, "beta", 5000, progress.bar = "none"); c(min(effectiveSize(s)), colMeans(s[[1]]))`,
    },
  },
];

export const benchmarks = [...ordinary, ...(dataPath('actg315.csv') ? withReferenceData : [])];
