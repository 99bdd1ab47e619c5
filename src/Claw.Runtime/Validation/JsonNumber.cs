using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Claw.Runtime;

/// <summary>A JSON number, compared exactly where a decimal can hold it.</summary>
internal readonly struct JsonNumber
{
    private readonly decimal? exact;
    private readonly double approximate;

    public JsonNumber(JsonElement value)
    {
        if (value.TryGetInt64(out var whole))
        {
            (exact, approximate) = (whole, whole);
            return;
        }

        approximate = double.Parse(JsonMarshal.GetRawUtf8Value(value), CultureInfo.InvariantCulture);
        exact = value.TryGetDecimal(out var number) && (number != 0 || approximate == 0) ? number : null;
    }

    public bool IsFinite => double.IsFinite(approximate);

    public bool IsInteger => exact is { } number ? decimal.IsInteger(number) : double.IsInteger(approximate);

    public bool IsWithin(decimal lowest, decimal highest) => exact >= lowest && exact <= highest;

    public int CompareTo(JsonNumber other) =>
        exact is { } left && other.exact is { } right ? left.CompareTo(right) : approximate.CompareTo(other.approximate);

    public bool IsMultipleOf(JsonNumber step) =>
        exact is { } left && step.exact is { } right && right != 0 ? left % right == 0 : double.IsInteger(approximate / step.approximate);

    public override string ToString() =>
        exact?.ToString(CultureInfo.InvariantCulture) ?? approximate.ToString(CultureInfo.InvariantCulture);
}
