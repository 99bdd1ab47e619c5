openapi: 3.1.0
info: {title: Harbour, version: 1.0.0}
servers: [{url: "https://harbour.example/v1"}]
security: [{token: []}]
x-errors:
  BOAT_NOT_FOUND: {status: 404, description: No boat has this id.}
paths:
  /boats:
    get:
      operationId: boats.list
      x-paging: {items: boats, total: total, offset: offset, limit: limit}
      parameters:
        - {name: offset, in: query, schema: {type: integer, format: int32, default: 0}}
        - {name: limit, in: query, schema: {type: integer, format: int32, default: 2}}
        - {name: rig, in: query, schema: {$ref: "#/components/schemas/Rig"}}
      responses:
        "200":
          description: A page.
          headers:
            X-Rate-Limit: {schema: {type: integer}}
          content:
            application/json:
              schema:
                type: object
                required: [boats, total]
                properties:
                  boats: {type: array, items: {$ref: "#/components/schemas/Boat"}}
                  total: {type: integer}
    post:
      operationId: boats.add
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}}
      responses:
        "201": {description: Added., content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}}
        "202": {description: Queued., content: {application/json: {schema: {$ref: "#/components/schemas/Ticket"}}}}
  /boats/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer, format: int64}}]
    get:
      operationId: boats.get
      x-errors: [BOAT_NOT_FOUND]
      responses:
        "200":
          description: The boat.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Boat"}}
            text/csv: {schema: {type: string}}
  /boats/{id}/photo:
    parameters: [{name: id, in: path, required: true, schema: {type: integer, format: int64}}]
    put:
      operationId: boats.setPhoto
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: {type: object, required: [photo], properties: {photo: {type: string, format: binary}, caption: {type: string}}}
      responses: {"204": {description: Kept.}}
    get:
      operationId: boats.getPhoto
      responses:
        "200": {description: The photo., content: {application/octet-stream: {schema: {type: string, format: binary}}}}
  /arrivals:
    get:
      operationId: Tower_Watch
      responses:
        "200": {description: Arrivals., content: {text/event-stream: {schema: {$ref: "#/components/schemas/Ticket"}}}}
  /log:
    get:
      operationId: read_log_log_get
      responses:
        "200": {description: Lines., content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Ticket"}}}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  schemas:
    Rig: {type: string, enum: [sloop, ketch]}
    Ticket: {type: object, required: [number], properties: {number: {type: integer, format: int32}}}
    Unused: {type: object, properties: {note: {type: string}}}
    Boat:
      type: object
      required: [name, rig]
      properties:
        id: {type: integer, format: int64, readOnly: true}
        name: {type: string, minLength: 1}
        rig: {$ref: "#/components/schemas/Rig"}
        crew: {type: array, items: {type: string}}
        built: {type: string, format: date}
        berth: {type: [string, "null"]}
        grade: {type: integer, format: int32, enum: [1, 2], x-enumNames: [Low, High]}
        engine:
          oneOf: [{$ref: "#/components/schemas/Diesel"}, {$ref: "#/components/schemas/Electric"}]
          discriminator: {propertyName: kind}
    Diesel: {type: object, required: [kind, litres], properties: {kind: {type: string}, litres: {type: number}}}
    Electric: {type: object, required: [kind, cells], properties: {kind: {type: string}, cells: {type: integer, format: int32}}}
