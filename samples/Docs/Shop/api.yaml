openapi: 3.1.0
info: {title: Shop, version: 1.0.0}
servers:
  - url: https://{region}.shop.example
    variables: {region: {default: north, enum: [north, south]}}
security: [{machine: [read]}]
paths:
  /stock:
    get:
      operationId: stock.count
      responses: {"200": {description: How many items there are., content: {application/json: {schema: {type: integer}}}}}
components:
  securitySchemes:
    machine: {type: oauth2, flows: {clientCredentials: {tokenUrl: /token, scopes: {read: Read the stock.}}}}
