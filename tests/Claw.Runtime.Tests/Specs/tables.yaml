openapi: 3.1.0
info: {title: Every kind of member, version: "1"}
paths:
  /boats:
    post:
      operationId: save
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}
      responses:
        "200":
          description: The boat.
          content: {application/json: {schema: {$ref: "#/components/schemas/Boat"}}}
components:
  schemas:
    Boat:
      type: object
      required: [kind, length, owner]
      properties:
        kind: {type: string, enum: [boat]}
        length: {type: integer, minimum: 1}
        owner: {type: [string, "null"]}
        id: {type: string, readOnly: true}
        pin: {type: string, format: password, writeOnly: true}
        session: {type: string, x-context: true}
        note: {type: [string, "null"]}
        berth: {type: [integer, "null"], default: 4}
        rig: {type: string, enum: [sloop, ketch], default: sloop}
        hull: {type: string, enum: [wood]}
        afloat: {type: boolean}
        crew: {type: array, items: {type: string}}
        anything: {}
        'naïve "name"': {type: string}
        engine: {type: object, required: [power], properties: {power: {type: number}}}
        stores: {type: object, properties: {water: {type: string}}, additionalProperties: {type: integer}}
        port: {type: [string, integer]}
        gear:
          anyOf:
            - {type: object, required: [anchor], properties: {anchor: {type: string}}}
            - {type: object, required: [radio], properties: {radio: {type: string}}}
