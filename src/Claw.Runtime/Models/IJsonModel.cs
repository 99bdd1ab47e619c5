using System.Text.Json;

namespace Claw.Runtime;

/// <summary>A value that can write itself as JSON.</summary>
public interface IJsonModel
{
    /// <summary>Writes this value.</summary>
    void WriteTo(Utf8JsonWriter writer);
}

/// <summary>A generated model: it reads and writes its own JSON, without reflection.</summary>
public interface IJsonModel<TSelf> : IJsonModel
    where TSelf : IJsonModel<TSelf>
{
    /// <summary>The constraints that the spec puts on this model.</summary>
    static abstract Schema Schema { get; }

    /// <summary>Reads the value that <paramref name="reader"/> is on, and leaves it on that value's last token.</summary>
    static abstract TSelf Read(ref Utf8JsonReader reader);
}
