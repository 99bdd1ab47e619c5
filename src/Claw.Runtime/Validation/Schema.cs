using System.Text.Json;
using Claw.Runtime.CompilerServices;

namespace Claw.Runtime;

/// <summary>The constraints that a spec puts on a value.</summary>
public sealed class Schema
{
    private readonly string? json;
    private readonly Func<string>? writeJson;
    private readonly SchemaSet set;

    internal Schema(string? json, Func<string>? writeJson, SchemaSet set) => (this.json, this.writeJson, this.set) = (json, writeJson, set);

    internal SchemaNode Node =>
        field ??= new(JsonElement.Parse(json ?? writeJson!(), new() { MaxDepth = StrictJson.DeepestReadable }), set);

    /// <summary>Every way in which the value breaks this schema, up to 100; empty when it is valid.</summary>
    public IReadOnlyList<Fault> Validate(JsonElement value) => Validator.Validate(Node, value, WireDirection.None, withContext: false);
}
