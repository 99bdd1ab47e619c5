openapi: 3.1.0
info: {title: Zoo, version: "1"}
x-requests: {snakeCase: true, numericStrings: true}
x-errors:
  CAGE_FULL: {status: 409, description: The cage is full., advice: Choose another.}
x-lifecycles:
  ticket:
    states: [sold, used, expired]
    roles: [visitor]
    timers:
      endOfDay: {from: [sold], to: expired}
paths:
  /styles/{simple}/{label}/{matrix}/{file}.{ext}:
    get:
      operationId: styles
      parameters:
        - {name: simple, in: path, required: true, schema: &texts {type: array, items: {type: string}}}
        - {name: label, in: path, required: true, style: label, explode: true, schema: {type: array, items: {type: integer}}}
        - {name: matrix, in: path, required: true, style: matrix, explode: true, schema: {$ref: "#/components/schemas/Point"}}
        - {name: file, in: path, required: true, schema: {type: string}}
        - {name: ext, in: path, required: true, schema: {type: string, enum: [png, svg]}}
        - {name: spaced, in: query, style: spaceDelimited, explode: false, schema: *texts}
        - {name: piped, in: query, style: pipeDelimited, explode: false, schema: *texts}
        - {name: deep, in: query, style: deepObject, explode: true, schema: {$ref: "#/components/schemas/Point"}}
        - {name: spread, in: query, schema: {$ref: "#/components/schemas/Point"}}
        - {name: filter, in: query, content: {application/json: {schema: {$ref: "#/components/schemas/Point"}}}}
        - {name: since, in: query, schema: {type: string, format: date-time}}
        - {name: X-Tags, in: header, schema: *texts}
        - {name: file, in: header, schema: {type: boolean}}
        - {name: visit, in: cookie, schema: {type: string}}
      responses:
        "200": {description: What arrived., content: {text/plain: {}}}
  /animals:
    get:
      operationId: animals.list
      x-paging: {items: animals, total: total, offset: offset, limit: pageSize}
      parameters:
        - {name: offset, in: query, schema: {type: integer, format: int32, minimum: 0, default: 0}}
        - {name: pageSize, in: query, schema: {type: integer, format: int32, maximum: 10, default: 2}}
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                type: object
                required: [animals, total]
                properties:
                  animals: {type: array, items: {$ref: "#/components/schemas/Animal"}}
                  total: {type: integer}
    post:
      operationId: animals.admit
      x-errors: [CAGE_FULL]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Admission"}}}
      responses:
        "201": {description: Admitted., content: {application/json: {schema: {$ref: "#/components/schemas/Admission"}}}}
        "202": {description: Waiting., content: {text/plain: {}}}
        "204": {description: Already here.}
        4XX: {description: Refused., content: {application/json: {schema: {$ref: "#/components/schemas/ApiError"}}}}
        default: {description: Failed., content: {application/json: {schema: {$ref: "#/components/schemas/Point"}}}}
  /tickets:
    post:
      operationId: tickets.buy
      x-retry-safe: true
      x-spends: true
      x-transitions: [{lifecycle: ticket, to: sold, by: [visitor]}]
      security: [{key: [], session: []}, {basic: []}, {bearer: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [visitor, serial]
              properties:
                visitor: {type: string, format: password, x-context: true}
                serial: {type: integer, x-context: true}
                seatCount: {type: integer, minimum: 1}
      responses:
        "201": {description: The ticket., content: {application/json: {schema: {type: string}}}}
  /files/form:
    post:
      operationId: files.form
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: {$ref: "#/components/schemas/Form"}
            encoding: {at: {style: deepObject, explode: true}}
      responses:
        "200": {description: The form., content: {application/json: {schema: {$ref: "#/components/schemas/Form"}}}}
  /files/upload:
    post:
      operationId: files.upload
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [photos]
              properties:
                photos: {type: array, items: {type: string, format: binary}}
                at: {$ref: "#/components/schemas/Point"}
                count: {type: integer, maximum: 9}
      responses:
        "200": {description: What arrived., content: {text/plain: {}}}
  /files/raw:
    put:
      operationId: files.copy
      requestBody: {required: true, content: {application/octet-stream: {}}}
      responses:
        "200": {description: The same bytes., content: {application/octet-stream: {}}}
    post:
      operationId: files.shout
      requestBody: {required: true, content: {text/plain: {schema: {type: string, maxLength: 5}}}}
      responses:
        2XX: {description: Louder., content: {text/plain: {}}}
  /nothing/here:
    get: {operationId: plain, responses: {"200": {description: A point or many., content: &points {application/json: {schema: {$ref: "#/components/schemas/Point"}}, text/event-stream: {schema: {$ref: "#/components/schemas/Point"}}}}}}
  /nothing/here?beta=true:
    get: {operationId: beta, deprecated: true, responses: {"200": {description: Another., content: {<<: *points}}}}
components:
  securitySchemes:
    key: {type: apiKey, in: query, name: key}
    session: {type: apiKey, in: cookie, name: session}
    basic: {type: http, scheme: basic}
    bearer: {type: http, scheme: bearer}
  schemas:
    Point:
      type: object
      required: [x, y]
      properties: {x: {type: integer}, y: {type: integer}}
    ApiError:
      type: object
      required: [reason]
      properties: {reason: {type: string}}
    Form:
      type: object
      properties:
        text: {type: string}
        sizes: {type: array, items: {type: number}}
        agreed: {type: boolean}
        at: {$ref: "#/components/schemas/Point"}
    Animal:
      oneOf: [{$ref: "#/components/schemas/Cat"}, {$ref: "#/components/schemas/Owl"}]
      discriminator: {propertyName: kind, mapping: {cat: "#/components/schemas/Cat", owl: Owl}}
    Named:
      type: object
      required: [kind, name]
      discriminator: {propertyName: kind, mapping: {cat: Cat}}
      properties:
        kind: {type: string}
        name: {type: string, minLength: 1, maxLength: 3}
        mood: {type: string, enum: [calm, wild], default: calm}
    Cat:
      allOf: [{$ref: "#/components/schemas/Named"}, {properties: {lives: {type: integer, exclusiveMinimum: 0, exclusiveMaximum: 10}}}]
    Owl:
      allOf: [{$ref: "#/components/schemas/Named"}, {properties: {span: {type: number, multipleOf: 0.1}}}]
    Admission:
      type: object
      required: [id, animal, pin]
      properties:
        id: {type: string, format: uuid, readOnly: true}
        pin: {type: string, format: password, writeOnly: true, pattern: "^\\d{4}$"}
        animal: {$ref: "#/components/schemas/Animal"}
        keeper: {$ref: "parts/keeper.json"}
        note: {type: [string, "null"]}
        cage: {type: [string, integer]}
        born: {type: string, format: date}
        arrived: {type: string, format: date-time}
        chip: {type: string, format: byte}
        contact: {type: string, format: email}
        meals: {type: object, maxProperties: 2, additionalProperties: {type: integer, format: int32}}
        toys: {type: array, uniqueItems: true, maxItems: 3, items: {type: string}}
        strict: {type: object, additionalProperties: false, properties: {a/b: {const: 1}}}
        anything: {}
