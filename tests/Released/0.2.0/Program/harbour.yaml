openapi: 3.1.0
info: {title: Harbour, version: 2.0.0}
paths:
  /boats:
    get:
      operationId: Boats_List
      x-paging: {items: boats, cursor: cursor, next: next}
      parameters: [{name: cursor, in: query, schema: {type: string}}]
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                type: object
                required: [boats]
                properties:
                  boats: {type: array, items: {$ref: "#/components/schemas/Boat"}}
                  next: {type: string}
    post:
      operationId: Boats_Add
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}}
      responses:
        "201": {description: Added., content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}}
  /log:
    get:
      operationId: Boats_Log
      responses:
        "200": {description: Lines., content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Boat"}}}}
components:
  schemas:
    Grade: {type: integer, format: int32, enum: [1, 2], x-enumNames: [Low, High]}
    Boat:
      type: object
      required: [name, object]
      properties:
        object: {type: string, enum: [boat]}
        name: {type: string, minLength: 1}
        masts: {type: [integer, string], format: int32, pattern: "^-?(?:0|[1-9]\\d*)$"}
        rig: {type: string, enum: [sloop, ketch]}
        grade: {$ref: "#/components/schemas/Grade"}
        crew: {type: array, items: {type: string}}
        berth: {type: [string, "null"]}
        engine:
          oneOf: [{$ref: "#/components/schemas/Diesel"}, {$ref: "#/components/schemas/Electric"}]
          discriminator: {propertyName: kind}
    Diesel: {type: object, required: [kind, litres], properties: {kind: {type: string}, litres: {type: number}}}
    Electric: {type: object, required: [kind, cells], properties: {kind: {type: string}, cells: {type: integer, format: int32}}}
