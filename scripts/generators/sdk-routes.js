import { declaredDocument } from './openapi.js';
import { markRawMembers, operationsOf } from './raw-members.js';

export default function sdkRoutes() {
  const document = JSON.parse(declaredDocument());
  const routes = operationsOf(document).map((operation) => {
    const { operationId, method, path } = operation;
    return `${operationId}: ${JSON.stringify({ method, path, raw: markRawMembers(document, operation) })},`;
  });
  return `// Written by \`npm run generate\` from the OpenAPI document.
import type { OperationId, Route } from './request.js';

export const ROUTES: Record<OperationId, Route> = {
${routes.join('\n')}
};
`;
}
