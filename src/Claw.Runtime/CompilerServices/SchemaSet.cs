using System.Collections.Concurrent;
using System.ComponentModel;
using System.Text;

namespace Claw.Runtime.CompilerServices;

/// <summary>The schemas of one spec, each parsed when it is first used. For generated code.</summary>
/// <param name="table">Gives UTF-8 text with a line for each schema: <c>[name] json</c>. A large switch would be slow to compile.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SchemaSet(Func<ReadOnlySpan<byte>> table)
{
    private readonly ConcurrentDictionary<string, Schema> named = new(StringComparer.Ordinal);

    /// <summary>How long one check may take, where the schemas are a stranger's.</summary>
    internal TimeSpan? TimeLimit { get; init; }

    /// <summary>The schema with this name.</summary>
    public Schema Named(string name) => named.GetOrAdd(name, static (key, set) => set.Inline(set.Find(key)), this);

    /// <summary>The schema in this JSON, which may refer to named ones.</summary>
    public Schema Inline(string json) => new(json, null, this);

    /// <summary>The same, for JSON that is written when the schema is first used.</summary>
    public Schema Deferred(Func<string> writeJson) => new(null, writeJson, this);

    private string Find(string name)
    {
        var lines = table();
        var label = Encoding.UTF8.GetBytes($"\n[{name}] ");
        var start = lines.IndexOf(label);
        var rest = start < 0 ? throw new ArgumentOutOfRangeException(nameof(name)) : lines[(start + label.Length)..];
        return Encoding.UTF8.GetString(rest[..rest.IndexOf((byte)'\n')]);
    }
}
