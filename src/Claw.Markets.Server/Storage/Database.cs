using Claw.Markets.Server.Storage.Postgres;
using Claw.Markets.Server.Storage.Sqlite;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Storage;

/// <summary>Work in a session. It may await only the session, and may be run again if its transaction is retried.</summary>
internal delegate ValueTask<T> Work<T>(Session db);

/// <summary>Where a market is kept. Any call may throw <see cref="DatabaseUnavailableException"/>.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>Long polls, woken when a transaction that signalled their topic has committed on any server.</summary>
    public LongPolls LongPolls { get; } = new();

    public abstract Dialect Dialect { get; }

    /// <summary>Hears of each format that an existing market is about to be brought to.</summary>
    public Action<long>? OnUpgrading { get; set; }

    /// <summary>Names the database for people, without its password.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// Set when a write finds no room. A small write may then still work, so only a large one proves that there is room again.
    /// </summary>
    public bool MayBeFull { get; set; }

    /// <summary>The database server's time, where several machines must agree on one.</summary>
    public virtual ValueTask<DateTimeOffset> ReadSystemTimeAsync(Session db) => new(DateTimeOffset.UtcNow);

    public static Database For(MarketOptions options, ILogger log) =>
        string.IsNullOrWhiteSpace(options.Database) ? new SqliteDatabase(options.DataFolder) : new PostgresDatabase(options.Database, log);

    public static string NameOf(MarketOptions options) =>
        string.IsNullOrWhiteSpace(options.Database)
            ? SqliteDatabase.PathIn(options.DataFolder)
            : PostgresAddress.NameOf(PostgresAddress.Parse(options.Database));

    /// <summary>Makes the market if there is none, brings its format up to date, and readies it for a server.</summary>
    /// <returns>The format that it found, which is 0 for a new market.</returns>
    public abstract Task<long> OpenForServingAsync();

    /// <summary>Opens a market that must exist and may be running.</summary>
    public virtual Task OpenExistingAsync() => SchemaMigrator.RequireMarketAsync(this);

    /// <summary>Reads committed data. Each statement may see a later state than the one before.</summary>
    public abstract ValueTask<T> ReadAsync<T>(Work<T> work);

    /// <summary>Reads one state throughout, for as long as it takes, without holding up writers.</summary>
    public abstract ValueTask<T> ReadSnapshotAsync<T>(Work<T> work);

    /// <summary>Runs one transaction, and returns once it is on disk. An exception undoes all of it.</summary>
    public abstract Task<T> WriteAsync<T>(Work<T> work);

    public Task WriteAsync(Func<Session, ValueTask> work) =>
        WriteAsync(async db =>
        {
            await work(db);
            return true;
        });

    public abstract ValueTask DisposeAsync();
}
