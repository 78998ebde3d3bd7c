interface InvoiceData {
  id: string;
  customer: string;
  cents: number;
  paid: boolean;
}

/** Each type of event that we publish, and its data. */
export interface Events {
  'invoice.created': InvoiceData;
  'invoice.paid': InvoiceData;
}

const EXAMPLE = { id: '7b0c8f0e-52a1-4c55-9d7e-3f1a2b6c9e10', customer: 'Initech', cents: 12_500 };

/** What customers choose from, and what a test delivery sends. */
export const CATALOG: { [Type in keyof Events]: { description: string; example: Events[Type] } } = {
  'invoice.created': { description: 'An invoice was created.', example: { ...EXAMPLE, paid: false } },
  'invoice.paid': { description: 'An invoice was paid in full.', example: { ...EXAMPLE, paid: true } },
};
