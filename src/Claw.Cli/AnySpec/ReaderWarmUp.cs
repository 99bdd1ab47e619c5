using Claw.Contract;

namespace Claw.Cli.AnySpec;

/// <summary>While one core parses a large document, another reads a tiny one, which compiles the code that comes next.</summary>
internal static class ReaderWarmUp
{
    private const string Spec = """
        {"openapi": "3.0.3", "info": {"title": "t"}, "servers": [{"url": "https://a.example"}], "tags": [{"name": "g"}],
         "paths": {"/a/{id}": {"put": {"operationId": "g/a", "tags": ["g"], "summary": "s", "description": "d",
           "parameters": [{"$ref": "#/components/parameters/p"}, {"name": "q", "in": "query", "schema": {"type": "string", "enum": ["a"]}}],
           "requestBody": {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/A"}, "examples": {"e": {"value": {}}}}}},
           "responses": {"200": {"description": "d", "headers": {"Link": {"schema": {"type": "string"}}},
             "content": {"application/json": {"schema": {"oneOf": [{"$ref": "#/components/schemas/A"}, {"type": "string"}]}}}}}}}},
         "components": {"parameters": {"p": {"name": "id", "in": "path", "required": true, "schema": {"type": "integer", "default": 1}}},
           "schemas": {"A": {"type": "object", "required": ["a"], "properties": {
             "a": {"type": "string", "format": "uri", "nullable": true, "example": "a", "maxLength": 9, "pattern": "a"},
             "b": {"type": "array", "items": {"allOf": [{"$ref": "#/components/schemas/A"}, {"type": "object"}]}}}}}}}
        """;

    public static void Start() => new Thread(Run) { IsBackground = true }.UnsafeStart();

    private static void Run()
    {
        var api = ApiReader.Read("a.json", _ => Spec, new(), new() { IsLenient = true, Edition = ReadOptions.LatestEdition })!;
        new RuntimeOperations(api).Flat(ToolPlanner.Plan(api)[0]);
    }
}
