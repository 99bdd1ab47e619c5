namespace Claw.Markets.Server.Storage.Postgres;

/// <summary>PostgreSQL's text cannot hold U+0000, which JSON and SQLite can. It is stored escaped behind the noncharacter U+FFFF.</summary>
internal static class PostgresText
{
    public static string Escape(string text) =>
        text.AsSpan().ContainsAny('\0', '\uFFFF')
            ? text.Replace("\uFFFF", "\uFFFF1", StringComparison.Ordinal).Replace("\0", "\uFFFF0", StringComparison.Ordinal)
            : text;

    public static string Unescape(string text) =>
        text.Contains('\uFFFF', StringComparison.Ordinal)
            ? text.Replace("\uFFFF0", "\0", StringComparison.Ordinal).Replace("\uFFFF1", "\uFFFF", StringComparison.Ordinal)
            : text;
}
