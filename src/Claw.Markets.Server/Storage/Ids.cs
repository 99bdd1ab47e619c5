using System.Security.Cryptography;

namespace Claw.Markets.Server.Storage;

/// <summary>
/// An id is its kind, the time and random digits. The time makes new ids sort last, which keeps inserts on one page of an index.
/// </summary>
internal static class Ids
{
    private const string Digits = "0123456789abcdefghjkmnpqrstvwxyz";
    private const int TimeDigits = 8;

    /// <summary>An id that anyone may see, with 60 random bits.</summary>
    public static string Public(string kind, DateTimeOffset now) => Make(kind, now, 12);

    /// <summary>A public id whose 60 bits come from the write that makes it, so that no other write can pass for its origin.</summary>
    public static string Public(string kind, DateTimeOffset now, string txHash) => Make(kind, now, 0) + DigitsOf(txHash);

    public static bool IsMadeBy(string id, string txHash) => id.EndsWith(DigitsOf(txHash), StringComparison.Ordinal);

    /// <summary>An id that lets its holder read something, with 130 random bits.</summary>
    public static string Secret(string kind, DateTimeOffset now) => Make(kind, now, 26);

    private static string DigitsOf(string txHash) =>
        string.Concat(Convert.FromHexString(txHash).Take(12).Select(part => Digits[part & 31]));

    private static string Make(string kind, DateTimeOffset now, int randomDigits)
    {
        Span<char> id = stackalloc char[TimeDigits + randomDigits];
        var time = now.ToUnixTimeMilliseconds() >> 4;
        for (var place = TimeDigits - 1; place >= 0; place--, time >>= 5)
        {
            id[place] = Digits[(int)(time & 31)];
        }

        RandomNumberGenerator.GetItems(Digits, id[TimeDigits..]);
        return string.Concat(kind, "_", id);
    }
}
