using System.Data.Common;
using Npgsql;

namespace Claw.Markets.Server.Storage.Postgres;

/// <summary>Reads an Npgsql connection string or a postgres:// URL, and fills in what a market server needs.</summary>
internal static class PostgresAddress
{
    private static readonly Dictionary<string, string> UrlKeywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["connect_timeout"] = "Timeout",
    };

    public static NpgsqlConnectionStringBuilder Parse(string address)
    {
        NpgsqlConnectionStringBuilder settings;
        try
        {
            address = address.Trim();
            var isUrl =
                address.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
                || address.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
            settings = isUrl ? FromUrl(new Uri(address)) : new(address);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The fault's own text may quote the password.
            throw Unreadable();
        }

        if (string.IsNullOrEmpty(settings.Host))
        {
            throw Unreadable();
        }

        var given = new DbConnectionStringBuilder { ConnectionString = settings.ConnectionString };
        foreach (var (keyword, value) in Defaults().Where(setting => !given.ContainsKey(setting.Keyword)))
        {
            settings[keyword] = value;
        }

        return settings;
    }

    private static (string Keyword, object Value)[] Defaults() =>
        [
            ("Application Name", "claw"),
            ("Maximum Pool Size", 20),
            ("Max Auto Prepare", 200),
            ("Auto Prepare Min Usages", 2),
            ("No Reset On Close", true),
            ("GSS Encryption Mode", "Disable"),
            // A server that vanishes in a transaction must not keep its rows locked.
            ("Options", "-c idle_in_transaction_session_timeout=30s -c lock_timeout=10s"),
        ];

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Decode(user[0]),
            Password = Decode(user.ElementAtOrDefault(1)),
            Database = Decode(url.AbsolutePath.TrimStart('/')),
        };
        foreach (var pair in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2)))
        {
            var (name, value) = (Uri.UnescapeDataString(pair[0]), Decode(pair.ElementAtOrDefault(1)));
            settings[UrlKeywords.GetValueOrDefault(name, name.Replace('_', ' '))] =
                name == "sslmode" ? value?.Replace("-", "", StringComparison.Ordinal) : value;
        }

        return settings;
    }

    private static string? Decode(string? part) => string.IsNullOrEmpty(part) ? null : Uri.UnescapeDataString(part);

    private static MarketSetupException Unreadable() =>
        new(
            "The database address cannot be read. Write postgres://user:password@host:5432/name, with special characters percent-encoded, "
                + "or Host=host;Database=name;Username=user;Password=password. For SQLite, give a data folder instead."
        );
}
