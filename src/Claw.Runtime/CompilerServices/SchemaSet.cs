using System.Collections.Concurrent;
using System.ComponentModel;

namespace Claw.Runtime.CompilerServices;

/// <summary>The schemas of one spec, each parsed when it is first used. For generated code.</summary>
/// <param name="find">Gives the JSON of the schema with a name.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SchemaSet(Func<string, ReadOnlySpan<byte>> find)
{
    private readonly ConcurrentDictionary<string, Schema> named = new(StringComparer.Ordinal);

    /// <summary>The schema with this name.</summary>
    public Schema Named(string name) => named.GetOrAdd(name, static (key, set) => set.Inline(set.Find(key)), this);

    /// <summary>The schema in this JSON, which may refer to named ones.</summary>
    public Schema Inline(string json) => new(json, this);

    private string Find(string name) => ModelSupport.Text(find(name));
}
