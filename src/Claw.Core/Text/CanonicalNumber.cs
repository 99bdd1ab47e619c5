using System.Buffers;
using System.Globalization;
using System.Text;

namespace Claw.Core;

/// <summary>Spells a number as ECMAScript does, which RFC 8785 requires.</summary>
internal static class CanonicalNumber
{
    private const int AlwaysExactDigits = 15;

    public static void Write(ReadOnlySpan<byte> literal, IBufferWriter<byte> output)
    {
        if (literal.Length <= AlwaysExactDigits && !literal.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            output.Write(literal);
            return;
        }

        var value = double.Parse(literal, NumberStyles.Float, CultureInfo.InvariantCulture);
        if (!double.IsFinite(value))
        {
            throw new FormatException(
                "A number in the JSON is beyond the range of a double, so it has no canonical form. Write it as a string."
            );
        }

        Encoding.UTF8.GetBytes(
            value switch
            {
                0 => "0",
                < 0 => "-" + Format(-value),
                _ => Format(value),
            },
            output
        );
    }

    private static string Format(double value)
    {
        var (digits, point) = ShortestDigits(value);
        return point switch
        {
            > 0 and <= 21 when digits.Length <= point => digits.PadRight(point, '0'),
            > 0 and <= 21 => digits.Insert(point, "."),
            > -6 and <= 0 => "0." + new string('0', -point) + digits,
            _ => (digits.Length == 1 ? digits : digits.Insert(1, ".")) + (point - 1).ToString(@"\e+0;\e-0", CultureInfo.InvariantCulture),
        };
    }

    /// <summary>The value is 0.<c>Digits</c> times ten to the power of <c>Point</c>.</summary>
    private static (string Digits, int Point) ShortestDigits(double value)
    {
        var text = value.ToString("R", CultureInfo.InvariantCulture);
        if (double.Parse(text, CultureInfo.InvariantCulture) != value)
        {
            // The runtime's shortest form is one digit short for a few powers of two, such as 2^-25.
            text = value.ToString("E16", CultureInfo.InvariantCulture);
        }

        var parts = text.Split('E');
        var whole = parts[0].Split('.')[0];
        var all = parts[0].Replace(".", "", StringComparison.Ordinal);
        var digits = all.TrimStart('0');
        var exponent = parts.Length == 1 ? 0 : int.Parse(parts[1], CultureInfo.InvariantCulture);
        return (digits.TrimEnd('0'), whole.Length - (all.Length - digits.Length) + exponent);
    }
}
