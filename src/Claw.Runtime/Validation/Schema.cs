using System.Text.Json;
using Claw.Runtime.CompilerServices;

namespace Claw.Runtime;

/// <summary>The constraints that a spec puts on a value.</summary>
public sealed class Schema
{
    private readonly string json;
    private readonly SchemaSet set;

    internal Schema(string json, SchemaSet set) => (this.json, this.set) = (json, set);

    internal SchemaNode Node => field ??= new(JsonElement.Parse(json, new() { MaxDepth = StrictJson.DeepestReadable }), set);

    /// <summary>Every way in which the value breaks this schema, up to 100; empty when it is valid.</summary>
    public IReadOnlyList<Fault> Validate(JsonElement value) => Validator.Validate(Node, value, WireDirection.None, withContext: false);
}
