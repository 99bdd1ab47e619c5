using System.Globalization;
using System.Text.RegularExpressions;

namespace Claw.Runtime;

/// <summary>Reads every time of RFC 3339. What DateTimeOffset cannot hold becomes the nearest that it can.</summary>
internal static partial class Rfc3339
{
    // The calendar repeats after 400 years, which lets the year 0 be counted as the year 400.
    private const long TicksIn400Years = 146_097 * TimeSpan.TicksPerDay;

    public static bool TryParse(string text, out DateTimeOffset time)
    {
        time = default;
        if (!Form().IsMatch(text))
        {
            return false;
        }

        var (year, month, day) = (Number(0, 4), Number(5, 2), Number(8, 2));
        var calendarYear = year == 0 ? 400 : year;
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(calendarYear, month))
        {
            return false;
        }

        var isUtc = text[^1] is 'Z' or 'z';
        var distance = isUtc ? TimeSpan.Zero : new(Number(text.Length - 5, 2), Number(text.Length - 2, 2), 0);
        var offset = !isUtc && text[^6] == '-' ? -distance : distance;
        var minute = new DateTime(calendarYear, month, day, Number(11, 2), Number(14, 2), 0).Ticks - (year == 0 ? TicksIn400Years : 0);
        var second = Number(17, 2);
        var utcMinute = minute - offset.Ticks;
        if (second == 60 && (utcMinute + TimeSpan.TicksPerMinute) % TimeSpan.TicksPerDay != 0)
        {
            return false;
        }

        var digits = text[19..^(isUtc ? 1 : 6)].TrimStart('.').PadRight(7, '0')[..7];
        var within = Math.Min(
            (second * TimeSpan.TicksPerSecond) + long.Parse(digits, CultureInfo.InvariantCulture),
            TimeSpan.TicksPerMinute - 1
        );
        time = new(Math.Clamp(utcMinute + within, 0, DateTime.MaxValue.Ticks), TimeSpan.Zero);
        var local = time.Ticks + offset.Ticks;
        if (distance.TotalHours <= 14 && local >= 0 && local <= DateTime.MaxValue.Ticks)
        {
            time = time.ToOffset(offset);
        }

        return true;

        int Number(int start, int length) => int.Parse(text.AsSpan(start, length), CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(
        @"^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)"
            + @"(\.[0-9]+)?([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])\z"
    )]
    private static partial Regex Form();
}
