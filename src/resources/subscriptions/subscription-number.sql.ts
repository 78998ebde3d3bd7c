/** SQL for the number by which `successes` names a subscription, given SQL for its id. */
export const numberOf = (id: string): string =>
  `(SELECT numbered.number FROM hooklane.subscriptions numbered WHERE numbered.id = ${id})`;
