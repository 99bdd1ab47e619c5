namespace Claw.Runtime;

/// <summary>Other spellings of a value that are accepted, because nothing is lost in reading them.</summary>
[Flags]
public enum InputTolerance
{
    /// <summary>Only what the schema says.</summary>
    None = 0,

    /// <summary><c>page_size</c> for <c>pageSize</c>.</summary>
    SnakeCase = 1,

    /// <summary><c>"5"</c> for 5.</summary>
    NumericStrings = 2,

    /// <summary>null for an optional member that cannot be null.</summary>
    NullAsAbsent = 4,

    /// <summary>Members that an object's schema does not name are left out.</summary>
    DropUnknown = 8,

    /// <summary><c>"true"</c> for true, JSON text for an object or array, 5 for <c>"5"</c>, and one item for a list of it.</summary>
    Slips = 16,
}
