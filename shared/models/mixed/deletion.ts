/** Exact deletion of a subject: a refit from a warm start. A curve is linearised anew. */
import { defineTask } from '../../job';
import { findAliased } from '../../numeric/qr';
import { indices } from '../../numeric/summaries';
import { type MixedData, selectSubjects, subjectCount } from './data';
import { type MixedFit, refitMixed } from './fit';
import { assess } from './information';
import { Likelihood } from './likelihood';

export interface Deletion extends Pick<MixedFit, 'parameters' | 'covariance'> {
  /** 2[ℓ(θ̂) − ℓ(θ̂ without the subject)], with ℓ on all the data. */
  displacement: number;
}

interface DeletionInput {
  data: MixedData;
  fit: MixedFit;
  subjects: number[];
  /** β's covariance comes from the whole information matrix. */
  fullInformation: boolean;
}

/** Null where the model cannot be fitted without the subject. */
export const deletionTask = defineTask(
  'mixed-deletion',
  ({ data, fit, subjects, fullInformation }: DeletionInput) => {
    const likelihood = new Likelihood(fit.working, fit.order, 'fine');
    return (index): Deletion | null => {
      const others = indices(subjectCount(data)).filter((i) => i !== subjects[index]);
      const part = selectSubjects(data, others);
      if (part.mean.kind === 'linear' && findAliased(part.mean.x)) return null;
      const refit = refitMixed(part, fit, others);
      if (!refit.converged) return null;
      const { parameters } = refit;
      return {
        parameters,
        covariance: fullInformation ? assess(refit).fixedCovariance : refit.covariance,
        displacement: 2 * (fit.logLikelihood - likelihood.total(parameters)),
      };
    };
  },
);
