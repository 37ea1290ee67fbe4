export const Dialogs = () => null;
