# More of each kind of fault that the reported specs show.
openapi: 3.1.0
info: {title: kinds, version: 1.0.0}
servers:
  - {url: "https://{tenant}.example.test/v1", variables: {tenant: {default: demo}}}
  - {url: "https://sandbox.example.test", description: Sandbox}
paths:
  /numbered:
    get:
      operationId: Lists_Numbered
      x-paging: {items: data, page: page, total: meta.total}
      parameters: [{name: page, in: query, schema: {type: integer, default: 0}}]
      responses: {"200": {$ref: "#/components/responses/Page"}}
  /cursored:
    post:
      operationId: Lists_Cursored
      x-paging: {items: data, cursor: after, next: meta.next, hasMore: meta.more}
      requestBody: {content: {application/json: {schema: {properties: {q: {type: string}, after: {type: string}}}}}}
      responses: {"200": {$ref: "#/components/responses/Page"}}
  /linked:
    get:
      operationId: Lists_Linked
      security: [{key: []}]
      x-paging: {linkHeader: true}
      responses: {"200": {description: Items., content: {application/json: {schema: {type: array, items: {type: integer}}}}}}
  /boats/{boat_id}:
    get:
      operationId: read_boat_boats__boat_id__get
      security: [{key: []}, {login: []}]
      parameters:
        - {name: boat_id, in: path, required: true, schema: {type: integer}}
        - {name: api_key, in: query, schema: {type: string}}
      responses:
        "200":
          description: The boat.
          headers: {X-Left: {schema: {type: integer}}, X-Tags: {schema: {type: array, items: {type: string}}}, Set-Cookie: {schema: {type: string}}}
          content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}
  /payments:
    post:
      operationId: pay
      requestBody:
        required: true
        content:
          application/json:
            schema:
              properties: {method: {type: string}, card: {type: string}}
              if: {properties: {method: {const: card}}}
              then: {required: [card]}
      responses: {"204": {description: Done.}}
  /a//b/{id}:
    get:
      operationId: doubled
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses: {"204": {description: Done.}}
  /files/{id}.json:
    get: {operationId: plain, parameters: [&number {name: id, in: path, schema: {type: integer}}], responses: &done {"204": {}}}
  /files/{id}.schema.json:
    get: {operationId: described, parameters: [*number], responses: *done}
  /files/{slug}.json:
    get: {operationId: bySlug, parameters: [{name: slug, in: path, schema: {type: string}}], responses: *done}
  /pages/{id}{ending}:
    get:
      operationId: page
      parameters:
        - *number
        - {name: ending, in: path, schema: {type: string, enum: [.json, .html]}}
        - {name: size, in: query, schema: {type: integer, enum: ["1", "2"]}}
        - {name: mixin, in: query, schema: {type: array, enum: [live], items: {type: string}}}
      responses: *done
    put:
      operationId: rename
      parameters: [*number, {name: ending, in: path, schema: {type: string, enum: [.json]}}]
      requestBody: {required: true, content: {application/json: {schema: {required: [name], properties: {note: {type: string}}}}}}
      responses: *done
components:
  securitySchemes:
    key: {type: apiKey, in: query, name: api_key}
    login: {type: http, scheme: basic}
  responses:
    Page:
      description: A page.
      content:
        application/json:
          schema:
            properties:
              data: {type: array, items: {type: integer}}
              meta: {properties: {total: {type: integer}, next: {type: string}, more: {type: boolean}}}
  schemas:
    Boat:
      type: object
      required: [name]
      properties:
        name: {type: string}
        length: {type: integer}
        crew: {type: array, items: {type: string}}
        notes: {type: object, additionalProperties: {type: array, items: {type: string}}}
