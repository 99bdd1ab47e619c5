swagger: "2.0"
info: {title: swagger, version: 1.0.0}
host: example.test
basePath: /v2/
securityDefinitions: {login: {type: basic}}
parameters:
  Tags: {name: tags, in: query, type: array, items: {type: string}, collectionFormat: tsv}
responses:
  Pet: {description: A pet., schema: {$ref: "#/definitions/Pet"}, headers: {X-Rate: {type: integer}}}
paths:
  /pets/{id}:
    parameters: [{name: id, in: path, required: true, type: integer, format: int32, minimum: 1}]
    put:
      operationId: save
      parameters:
        - {$ref: "#/parameters/Tags"}
        - {name: sizes, in: query, type: array, items: {type: integer}}
        - {name: pet, in: body, required: true, schema: {$ref: "#/definitions/Pet"}}
      responses: {200: {$ref: "#/responses/Pet"}}
    post:
      operationId: upload
      produces: [image/png]
      parameters:
        - {name: photo, in: formData, required: true, type: file}
        - {name: marks, in: formData, type: array, items: {type: integer}}
      responses: {200: {description: The photo., schema: {type: file}}}
definitions:
  Pet: {type: object, discriminator: kind, required: [kind], properties: {kind: {type: string}, nick: {type: string, x-nullable: true}}}
  Cat: {allOf: [{$ref: "#/definitions/Pet"}, {properties: {lives: {type: integer}}}]}
