export const Advice = () => null;
