openapi: 3.1.0
info: {title: Library, version: 1.0.0}
x-errors:
  ON_LOAN: {status: 409, description: The book is out., advice: Reserve it.}
x-lifecycles:
  book:
    states: [shelved, lent]
    roles: [reader]
paths:
  /books/{id}/borrow:
    post:
      operationId: books.borrow
      summary: Borrow a book
      x-errors: [ON_LOAN]
      x-transitions: [{lifecycle: book, from: [shelved], to: lent, by: [reader]}]
      parameters: [$ref: "#/components/parameters/Id"]
      responses:
        "200":
          description: The loan.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [notes, colour]
                properties:
                  notes: {type: object, x-untrusted: true}
                  colour: {type: string, enum: [red]}
  /books/{id}/return:
    post:
      operationId: books.return
      summary: Return a book
      x-transitions: [{lifecycle: book, from: [lent], to: shelved, by: [reader]}]
      parameters: [$ref: "#/components/parameters/Id"]
      responses:
        "204": {description: Returned.}
  /titles:
    get:
      operationId: titles
      responses:
        "200": {description: All titles., content: {application/json: {schema: {type: array, items: {type: string, x-untrusted: true}}}}}
        "204": {description: None.}
  /rules:
    get:
      operationId: rules
      responses:
        "200": {description: The rules., content: {text/plain: {schema: {type: string}}}}
  /cover:
    get:
      operationId: cover
      responses:
        "200": {description: A picture., content: {application/octet-stream: {schema: {type: string, format: binary}}}}
  /news:
    get:
      operationId: news
      responses:
        "200": {description: News., content: {text/event-stream: {schema: {type: object}}}}
components:
  parameters:
    Id: {name: id, in: path, required: true, schema: {type: integer}}
